import Big from 'big.js';
import { sql } from 'kysely';
import { countAttempt, uncountAttempt } from '../../platform/access/throttle.js';
import { conflict, Refusal } from '../../platform/common/errors.js';
import { type Money, sumOf, toMoney } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import type { Db, Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { couponShares, type Level, sellsAtLoss } from '../catalog/pricing.js';
import { type DiscountState, discountState } from './period.js';
import type { Coupon } from './tables.js';

export type FoundCoupon = Coupon & { state: DiscountState };

export interface CouponUser {
  /** None for a guest. */
  memberId: number | undefined;
  level: Level | null;
  email: string | null;
  /** From `visitorOf`. */
  visitor: Buffer | null;
  /** An order that is priced again does not stand in its own way. */
  orderId?: number;
}

interface PricedLine {
  product_id: number;
  quantity: number;
  amount: Money;
  coupon_discount: Money;
  is_tier_priced: boolean;
  /** What the cheapest source charges for one unit of resold goods. */
  source_cost: string | null;
}

export const visitorOf = (site: Site, network: string) => site.vault.fingerprint(`coupon:${network}`);

export function selectCoupons(db: Db) {
  return db.selectFrom('coupons').selectAll().select(discountState.as('state'));
}

const noSuchCoupon = () =>
  new Refusal(
    404,
    'coupon_not_found',
    both('there is no such coupon; capitals matter', '优惠码不存在，请注意区分大小写'),
  );

/** Codes can be short, so one visitor may try only so many wrong ones. */
export async function findCoupon(site: Site, code: string, network: string): Promise<FoundCoupon> {
  const guesses = { key: `coupon:${network}`, attempts: 60, minutes: 15 };
  await countAttempt(site, guesses);

  const coupon = await selectCoupons(site.db).where('code', '=', code).executeTakeFirstOrThrow(noSuchCoupon);
  await uncountAttempt(site, guesses);
  return coupon;
}

/** The lines with the coupon taken off. Refuses, with the reason, a coupon that this buyer cannot use on them. */
export async function applyCoupon<Line extends PricedLine>(
  db: Db,
  coupon: FoundCoupon,
  user: CouponUser,
  lines: Line[],
): Promise<Line[]> {
  requireOpenTo(coupon, user);
  await requireUseLeft(db, coupon, user);

  const eligible = lines.filter((line) => covers(coupon, line));
  if (eligible.length === 0)
    throw conflict('coupon_not_for_goods', both('this coupon is not for these goods', '该优惠码不适用于这些商品'));
  if (new Big(sumOf(eligible.map((line) => line.amount))).lt(coupon.min_amount)) {
    throw conflict(
      'coupon_minimum',
      both(
        `this coupon needs at least ${coupon.min_amount} of the goods that it is for`,
        `适用商品满 ${coupon.min_amount} 才能使用该优惠码`,
      ),
    );
  }

  const shares = couponShares(coupon, eligible);
  const discounted = lines.map((line) => {
    const share = shares[eligible.indexOf(line)] ?? '0.00';
    return { ...line, coupon_discount: share, amount: toMoney(new Big(line.amount).minus(share)) };
  });

  // One reason for both, since buyers are not told which goods are resold.
  const isFree = discounted.every((line) => new Big(line.amount).eq(0));
  if (isFree || discounted.some(isBelowCost)) {
    throw conflict(
      'coupon_too_large',
      both('this coupon takes more off than these goods allow', '该优惠码的优惠金额超出了这些商品允许的范围'),
    );
  }
  return discounted;
}

/** Orders with one coupon take turns from here until they commit, so only one of them gets its last use. */
export async function reserveUse(trx: Trx, couponId: number, user: CouponUser): Promise<void> {
  const locked = selectCoupons(trx).where('id', '=', couponId).forNoKeyUpdate();
  await requireUseLeft(trx, await locked.executeTakeFirstOrThrow(noSuchCoupon), user);
}

/** Call it after `reserveUse`, in the same transaction. */
export async function recordUse(trx: Trx, couponId: number, orderId: number, { email, visitor }: CouponUser) {
  await trx
    .insertInto('coupon_uses')
    .values({ order_id: orderId, coupon_id: couponId, email: email?.toLowerCase(), visitor })
    .execute();
}

export async function couponCodeOf(db: Db, orderId: number): Promise<string | null> {
  const coupon = await db
    .selectFrom('coupon_uses')
    .innerJoin('coupons', 'coupons.id', 'coupon_uses.coupon_id')
    .select('code')
    .where('order_id', '=', orderId)
    .executeTakeFirst();
  return coupon?.code ?? null;
}

/** For an order that is paid late: the lines with its coupon, if any, taken off as it would be today. */
export async function applyCouponAgain<Line extends PricedLine>(
  trx: Trx,
  order: { id: number; buyer_id: number },
  level: Level | null,
  lines: Line[],
): Promise<Line[]> {
  const use = await trx
    .selectFrom('coupon_uses')
    .innerJoin('buyers', (join) => join.on('buyers.id', '=', order.buyer_id))
    .select(['coupon_id', 'coupon_uses.email', 'visitor', 'buyers.kind'])
    .where('order_id', '=', order.id)
    .executeTakeFirst();
  if (!use) return lines;

  const coupon = await selectCoupons(trx).where('id', '=', use.coupon_id).forNoKeyUpdate().executeTakeFirstOrThrow();
  const memberId = use.kind === 'member' ? order.buyer_id : undefined;
  return applyCoupon(
    trx,
    coupon,
    { memberId, level, email: use.email, visitor: use.visitor, orderId: order.id },
    lines,
  );
}

function requireOpenTo({ state, buyer_kinds, level_ids }: FoundCoupon, { memberId, level }: CouponUser): void {
  if (state === 'scheduled')
    throw conflict('coupon_not_started', both('this coupon cannot be used yet', '该优惠码还未到使用时间'));
  if (state !== 'running') throw conflict('coupon_expired', both('this coupon is no longer valid', '该优惠码已失效'));

  const isGuest = memberId === undefined;
  const fitsKind = buyer_kinds.length === 0 || buyer_kinds.includes(isGuest ? 'guest' : 'member');
  const fitsLevel = level_ids.length === 0 || (level !== null && level_ids.includes(level.id));
  if (fitsKind && fitsLevel) return;

  throw isGuest
    ? conflict(
        'coupon_for_members',
        both('this coupon is for members; sign in to use it', '该优惠码仅限会员使用，请先登录'),
      )
    : conflict('coupon_not_for_you', both('this coupon is not for this account', '当前账户不能使用该优惠码'));
}

async function requireUseLeft(db: Db, coupon: Coupon, user: CouponUser): Promise<void> {
  const { memberId, email, visitor, orderId = 0 } = user;
  if (coupon.usage_limit === 0 && coupon.per_user_limit === 0) return;

  // Members may share an address, but a guest may make up any email.
  const isSamePerson = memberId === undefined ? sql`visitor = ${visitor}` : sql`buyer_id = ${memberId}`;
  const uses = await db
    .selectFrom('standing_coupon_uses')
    .select([
      sql<number>`count(*)`.as('all'),
      sql<number>`count(*) filter (where ${isSamePerson} or email = lower(${email}))`.as('own'),
    ])
    .where('coupon_id', '=', coupon.id)
    .where('order_id', '<>', orderId)
    .executeTakeFirstOrThrow();

  if (coupon.usage_limit > 0 && coupon.earlier_uses + uses.all >= coupon.usage_limit) {
    throw conflict('coupon_used_up', both('this coupon has been used up', '该优惠码已被用完'));
  }
  if (coupon.per_user_limit > 0 && uses.own >= coupon.per_user_limit) {
    throw conflict(
      'coupon_limit_reached',
      both('you have used this coupon as often as one buyer may', '你使用该优惠码的次数已达上限'),
    );
  }
}

function covers({ product_ids, excludes_tier_prices }: Coupon, line: PricedLine): boolean {
  const isListed = product_ids.length === 0 || product_ids.includes(line.product_id);
  return isListed && !(excludes_tier_prices && line.is_tier_priced);
}

function isBelowCost({ source_cost, quantity, amount }: PricedLine): boolean {
  return source_cost !== null && sellsAtLoss({ cost: new Big(source_cost).times(quantity).toFixed() }, amount);
}
