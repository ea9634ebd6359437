import { sql } from 'kysely';
import { countAttempt, uncountAttempt } from '../../platform/access/throttle.js';
import { Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { networkOf } from '../../platform/http/address-rules.js';
import type { Site } from '../../platform/site.js';
import { orderLink } from './access.js';
import { possibleHashes } from './order-password.js';
import { selectOrderSummaries } from './views.js';

const MAX_ORDERS = 100;

/** Anyone can order under any email, so paid orders come first, where unpaid ones cannot crowd them out. */
export function ordersOfGuest({ db }: Site, email: string) {
  return selectOrderSummaries(db)
    .innerJoin('buyers', 'buyers.id', 'orders.buyer_id')
    .innerJoin('checkouts', 'checkouts.order_id', 'orders.id')
    .select('sealed_link_token')
    .where('buyers.kind', '=', 'guest')
    .where(sql`lower(buyers.email)`, '=', email.toLowerCase())
    .orderBy(sql`orders.paid_at is null`)
    .orderBy('orders.id', 'desc')
    .limit(MAX_ORDERS);
}

/** The guest orders that have this email and this order password. An unknown email is answered as a wrong password is. */
export async function findOrdersByPassword(site: Site, email: string, password: string, address: string) {
  const [network, account] = [networkOf(address), email.toLowerCase()];

  // The narrowest comes first and a refusal stops the counting, so one address cannot lock an email for everybody.
  const guesses = [
    { key: `order-password:${network}:${account}`, attempts: 10, minutes: 15 },
    { key: `order-password:${network}`, attempts: 50, minutes: 15 },
    { key: `order-password:email:${account}`, attempts: 50, minutes: 15 },
  ];
  for (const limit of guesses) await countAttempt(site, limit);

  const hashes = await possibleHashes(site, email, password);
  const found = await ordersOfGuest(site, email).where('order_password_hash', 'in', hashes).execute();
  if (found.length === 0)
    throw new Refusal(
      404,
      'no_orders_found',
      both('no order has this email and order password', '没有找到与该邮箱和查单密码匹配的订单'),
    );

  for (const limit of guesses) await uncountAttempt(site, limit);
  return found.map((order) => {
    const token = site.vault.open(order.sealed_link_token);
    return { ...order, token, link: orderLink(site, order.order_no, token) };
  });
}
