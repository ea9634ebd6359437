import Big from 'big.js';
import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { money, positiveMoney } from '../../platform/common/money.js';
import { id, type Localized, localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, isForeignKeyViolation, isUniqueViolation } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { selectCoupons } from './apply-coupon.js';
import { periodFields, periodView, requireOrderedPeriod } from './period.js';
import { BUYER_KINDS } from './tables.js';

const type = z.enum(['fixed', 'percent']);
const limit = z.int().min(0).max(1_000_000_000);
const ids = z
  .array(id)
  .max(1000)
  .overwrite((given) => [...new Set(given)]);

export const newCoupon = z.strictObject({
  code: z
    .string()
    .trim()
    .min(1)
    .max(64)
    .regex(/^[^\s\p{C}]*$/u, rule('must hold no spaces', '不能包含空格'))
    .describe('What buyers type. Capitals matter.'),
  note: z.string().trim().max(500).optional(),
  type,
  value: positiveMoney.describe('An amount, or a percentage'),
  per_item_discount: z.boolean().optional().describe('A fixed value comes off each unit, and not once'),
  min_amount: money.optional().describe('Of the lines that it is for, after other discounts'),
  max_discount: money.optional().describe('Zero is no cap'),
  usage_limit: limit.optional().describe('Zero is no limit'),
  per_user_limit: limit.optional().describe('Zero is no limit'),
  excludes_tier_prices: z.boolean().optional(),
  product_ids: ids.optional().describe('Empty is every product'),
  level_ids: ids.optional().describe('Empty is every buyer, with a member level or none'),
  buyer_kinds: z.array(z.enum(BUYER_KINDS)).max(2).optional().describe('Empty is both'),
  ...periodFields,
});

export const couponChanges = newCoupon.partial();

export const couponView = z.object({
  ...newCoupon.required().shape,
  ...periodView,
  id,
  code: z.string(),
  note: z.string(),
  products: z.array(z.object({ id, title: localized })),
  used_count: z.int().describe('Orders that have it and are not canceled'),
});

export const couponFilter = pageQuery.extend({ code: z.string().trim().max(200).optional() });

type CouponChanges = z.output<typeof couponChanges>;

function selectViews(db: Db) {
  return selectCoupons(db).select([
    sql<number>`earlier_uses + (select count(*) from standing_coupon_uses where coupon_id = coupons.id)`.as(
      'used_count',
    ),
    sql<Array<{ id: number; title: Localized }>>`array_to_json(array(
      select json_build_object('id', id, 'title', title) from products
      where id in (select jsonb_array_elements(product_ids)::bigint) order by id
    ))`.as('products'),
  ]);
}

export function listCoupons(db: Db, filter: z.output<typeof couponFilter>) {
  const all = selectViews(db);
  const matching = filter.code ? all.where(sql<boolean>`strpos(lower(code), lower(${filter.code})) > 0`) : all;
  return fetchPage(matching, 'coupons.id', filter);
}

export function readCoupon(db: Db, couponId: number) {
  return selectViews(db).where('id', '=', couponId).executeTakeFirstOrThrow(orNotFound('The coupon'));
}

export function createCoupon(db: Db, fields: z.output<typeof newCoupon>) {
  return inTransaction(db, async (trx) => {
    const made = await trx
      .insertInto('coupons')
      .values({ ...fields, ...(await listsOf(trx, fields)) })
      .returning('id')
      .executeTakeFirstOrThrow()
      .catch(refuseTakenCode);
    return requireSound(await readCoupon(trx, made.id));
  });
}

export function changeCoupon(db: Db, couponId: number, changes: CouponChanges) {
  if (Object.keys(changes).length === 0) return readCoupon(db, couponId);

  return inTransaction(db, async (trx) => {
    await trx
      .updateTable('coupons')
      .set({ ...changes, ...(await listsOf(trx, changes)) })
      .where('id', '=', couponId)
      .execute()
      .catch(refuseTakenCode);
    return requireSound(await readCoupon(trx, couponId));
  });
}

export async function deleteCoupon(db: Db, couponId: number): Promise<void> {
  try {
    const deletion = db.deleteFrom('coupons').where('id', '=', couponId).returning('id');
    await deletion.executeTakeFirstOrThrow(orNotFound('The coupon'));
  } catch (error) {
    if (!isForeignKeyViolation(error)) throw error;
    throw conflict(
      'coupon_used',
      both('orders have used this coupon; switch it off instead', '该优惠券已被订单使用，不能删除，请改为停用'),
    );
  }
}

/** Judges the coupon as it would stand, since one change may not fit a field that was left alone. */
function requireSound(coupon: Awaited<ReturnType<typeof readCoupon>>) {
  const { type, value, usage_limit, used_count, buyer_kinds, level_ids } = coupon;
  requireOrderedPeriod(coupon);

  if (type === 'percent' && new Big(value).gt(100)) {
    throw badRequest(both('value: a percentage must be at most 100', '折扣比例不能超过 100%'));
  }
  if (level_ids.length > 0 && buyer_kinds.length > 0 && !buyer_kinds.includes('member')) {
    throw badRequest(both('level_ids: guests have no level', '游客没有会员等级，不能同时限定游客和等级'));
  }
  if (usage_limit > 0 && usage_limit < used_count) {
    throw badRequest(
      both(
        `usage_limit: it has been used ${used_count} times already; to end it, switch it off`,
        `已使用 ${used_count} 次，总次数不能比这更少；如需结束请停用`,
      ),
    );
  }
  return coupon;
}

/** The two lists of ids as they are stored, once every id is known to exist. */
async function listsOf(db: Db, { product_ids, level_ids }: CouponChanges) {
  async function checked(field: string, table: 'products' | 'member_levels', given: number[] | undefined) {
    if (!given) return undefined;
    const found = await db.selectFrom(table).select('id').where(sql<boolean>`id = any (${given}::bigint[])`).execute();
    const missing = given.find((each) => !found.some((row) => row.id === each));
    if (missing) throw badRequest(both(`${field}: ${missing} does not exist`, '所选的商品或等级不存在，或已被删除'));
    return JSON.stringify(given);
  }

  return {
    product_ids: await checked('product_ids', 'products', product_ids),
    level_ids: await checked('level_ids', 'member_levels', level_ids),
  };
}

function refuseTakenCode(error: unknown): never {
  if (!isUniqueViolation(error)) throw error;
  throw conflict('coupon_code_taken', both('another coupon has this code', '已有相同优惠码的优惠券'));
}
