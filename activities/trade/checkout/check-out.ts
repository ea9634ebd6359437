import { hash } from 'node:crypto';
import { z } from 'zod';
import { countAttempt } from '../../platform/access/throttle.js';
import { badRequest, conflict, Refusal } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { isRecord } from '../../platform/common/json.js';
import { language } from '../../platform/common/language.js';
import { money, sumOf } from '../../platform/common/money.js';
import { emailAddress, idempotencyKey } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import { networkOf } from '../../platform/http/address-rules.js';
import { canSendMail } from '../../platform/mail/smtp-settings.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { applyCoupon, findCoupon, recordUse, reserveUse } from '../discounts/apply-coupon.js';
import { placeOrder, retryContendedStock } from '../orders/place.js';
import { quoteLines } from '../orders/quote.js';
import { requireWithinHoldCaps } from './caps.js';
import { cartRequest, couponUserOf, guestsMayNotBuy, limitedStockOf, type Visitor } from './cart.js';
import { hashOrderPassword, newOrderPassword } from './order-password.js';
import { checkoutSettings } from './settings.js';

/** A repeated request returns the secret link, so a guest's key is as good as the link. */
const MIN_GUEST_KEY_LENGTH = 32;

export const checkoutRequest = cartRequest.extend({
  idempotency_key: idempotencyKey.describe(
    `Requests with the same one make one order. A guest's is a secret: ${MIN_GUEST_KEY_LENGTH} or more random characters, such as a UUID.`,
  ),
  email: emailAddress.optional().describe("Where a guest's goods are mailed. A member's go to the account's address."),
  order_password: newOrderPassword.optional().describe('With `email`, it lets a guest find the order from anywhere'),
  language: language.optional().describe('Of that mail'),
  pay_from_wallet: z.boolean().default(false),
  expected_amount: money.optional().describe('The total that the buyer saw. Any other is refused.'),
});

export type CheckoutRequest = z.output<typeof checkoutRequest>;

/** Makes the order, or finds the one that this request made before. Returns its id. */
export async function checkOut(site: Site, visitor: Visitor, request: CheckoutRequest): Promise<number> {
  const requestKey = requestKeyOf(visitor, request);
  const earlier = await findEarlier(site, requestKey, request);
  if (earlier) return earlier;

  try {
    return await makeOrder(site, visitor, requestKey, request);
  } catch (error) {
    // A copy of this request may have got in first, and taken the key, the stock or what a cap had left.
    const twin = error instanceof Refusal && (await findEarlier(site, requestKey, request));
    if (twin) return twin;
    throw error;
  }
}

async function makeOrder(site: Site, visitor: Visitor, requestKey: string, request: CheckoutRequest) {
  const { member } = visitor;
  const settings = await readSettings(site, checkoutSettings);
  const paysNow = request.pay_from_wallet;
  if (!member && paysNow)
    throw new Refusal(401, 'unauthorized', both('sign in to pay from a wallet', '请先登录再用余额支付'));
  if (!member && !settings.guests_may_buy) throw guestsMayNotBuy();

  const network = networkOf(visitor.address);
  const user = await couponUserOf(site, visitor, request.email);
  const quoted = await quoteLines(site.db, user.level, request.items, { isGuest: !member });
  const coupon = request.coupon_code === undefined ? null : await findCoupon(site, request.coupon_code, network);
  const lines = coupon ? await applyCoupon(site.db, coupon, user, quoted) : quoted;

  const amount = sumOf(lines.map((line) => line.amount));
  if (request.expected_amount !== undefined && request.expected_amount !== amount) {
    throw conflict(
      'price_changed',
      both(
        `the total is now ${amount}, not ${request.expected_amount}`,
        `总价已从 ${request.expected_amount} 变为 ${amount}`,
      ),
    );
  }

  const limited = await limitedStockOf(site.db, request.items);
  const units = lines.reduce((sum, line) => sum + (limited.has(line.sku_id) ? line.quantity : 0), 0);
  const { email } = user;
  const passwordHash = member ? null : await passwordHashOf(site, request, network);
  const draft = {
    source: 'shop' as const,
    request_key: requestKey,
    notify_email: email && (await canSendMail(site)) ? email : null,
    expires_at: paysNow ? null : new Date(site.now().getTime() + settings.hold_minutes * 60_000),
  };

  async function store(trx: Trx): Promise<number> {
    if (!paysNow) await requireWithinHoldCaps(trx, settings, { memberId: member?.id, network }, units);
    if (coupon) await reserveUse(trx, coupon.id, user);

    const buyerId = member?.id ?? (await createGuest(trx, email));
    const order = await placeOrder(site, trx, { ...draft, buyer_id: buyerId }, lines, paysNow ? 'pay' : 'hold');
    if (!order) throw keyReused();
    if (coupon) await recordUse(trx, coupon.id, order.id, user);

    await trx
      .insertInto('checkouts')
      .values({
        order_id: order.id,
        sealed_link_token: site.vault.seal(randomHex(24)),
        sealed_cart_hash: site.vault.seal(cartHashOf(request)),
        network: paysNow ? null : network,
        held_units: units,
        language: request.language,
        order_password_hash: passwordHash,
      })
      .execute();
    if (!paysNow) await tellWorkflow(trx, { workflow: 'checkout', key: order.order_no, order_no: order.order_no });
    return order.id;
  }

  return retryContendedStock(site.db, lines, () => inTransaction(site.db, store));
}

async function passwordHashOf(site: Site, { email, order_password }: CheckoutRequest, network: string) {
  if (order_password === undefined) return null;
  if (!email) throw badRequest(both('email: is needed with an order password', '设置查单密码时必须填写邮箱'));

  // Hashing is slow on purpose, and sign-ins wait in the same queue.
  await countAttempt(site, { key: `new-order-password:${network}`, attempts: 100, minutes: 15 });
  return hashOrderPassword(email, order_password);
}

async function createGuest(trx: Trx, email: string | null): Promise<number> {
  const guest = await trx
    .insertInto('buyers')
    .values({ kind: 'guest', email })
    .returning('id')
    .executeTakeFirstOrThrow();
  return guest.id;
}

function requestKeyOf({ member }: Visitor, { idempotency_key: key }: CheckoutRequest): string {
  if (member) return `member:${member.id}:${key}`;
  if (key.length < MIN_GUEST_KEY_LENGTH) {
    throw badRequest(
      both(
        `idempotency_key: a guest's must be ${MIN_GUEST_KEY_LENGTH} or more random characters, such as a UUID`,
        `游客的 idempotency_key 至少需要 ${MIN_GUEST_KEY_LENGTH} 个随机字符`,
      ),
    );
  }
  return `guest:${hash('sha256', key)}`;
}

async function findEarlier(site: Site, requestKey: string, request: CheckoutRequest): Promise<number | undefined> {
  const earlier = await site.db
    .selectFrom('orders')
    .innerJoin('checkouts', 'checkouts.order_id', 'orders.id')
    .select(['orders.id', 'sealed_cart_hash'])
    .where('request_key', '=', requestKey)
    .executeTakeFirst();

  if (earlier && site.vault.open(earlier.sealed_cart_hash) !== cartHashOf(request)) throw keyReused();
  return earlier?.id;
}

const keyReused = () =>
  conflict(
    'idempotency_key_reused',
    both('this idempotency key was already used for another cart', '这次提交已经用于另一笔订单'),
  );

function cartHashOf({ items, email, pay_from_wallet, coupon_code }: CheckoutRequest): string {
  const withSortedKeys = (_key: string, value: unknown) =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return hash('sha256', JSON.stringify({ items, email, pay_from_wallet, coupon_code }, withSortedKeys));
}
