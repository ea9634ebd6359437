import { createHmac } from 'node:crypto';
import { orNotFound } from '../../platform/common/errors.js';
import { sameSecret } from '../../platform/common/ids.js';
import { HOUR_MS } from '../../platform/common/time.js';
import type { Site } from '../../platform/site.js';
import { orderLink } from '../../trade/checkout/access.js';
import { tellPayment } from './state.js';
import type { Payment } from './tables.js';
import { awaitsQuery } from './watch.js';

export const RETURN_PATH = '/api/v1/returns';

/** The gateway knows the return address too, so it opens the order only for as long as a buyer needs it to. */
const OPENS_ORDER_FOR_MS = HOUR_MS;
const LEAST_MS_BETWEEN_PROMPTS = 5000;

async function linkOf({ db, vault }: Site, { order_id, reference }: Payment) {
  const order = await db
    .selectFrom('orders')
    .leftJoin('checkouts', 'checkouts.order_id', 'orders.id')
    .select(['order_no', 'sealed_link_token'])
    .where('orders.id', '=', order_id)
    .executeTakeFirst();

  const token = order?.sealed_link_token ? vault.open(order.sealed_link_token) : undefined;
  const secret = token ? createHmac('sha256', token).update(reference).digest('hex').slice(0, 32) : 'none';
  return { orderNo: order?.order_no, token, secret };
}

/** It has no query string, which Epay servers would break, and does not hold the order's own secret. */
export async function returnUrlOf(site: Site, payment: Payment): Promise<string> {
  return `${site.config.publicUrl}${RETURN_PATH}/${payment.reference}/${(await linkOf(site, payment)).secret}`;
}

/** Where to send a buyer who comes back from the cashier. Whatever they bring, it only prompts a query. */
export async function followReturn(site: Site, reference: string, secret: string): Promise<string> {
  const payment = await site.db
    .selectFrom('payments')
    .selectAll()
    .where('reference', '=', reference)
    .executeTakeFirstOrThrow(orNotFound('The payment'));
  const { orderNo, token, secret: expected } = await linkOf(site, payment);

  const now = site.now();
  const isFresh = now.getTime() < (payment.paid_at ?? payment.expires_at).getTime() + OPENS_ORDER_FOR_MS;
  const isTheirs = sameSecret(secret, expected);
  if (isTheirs) await promptQuery(site, payment, now);

  // An attempt can be paid late for as long as it is watched.
  const isGood = isTheirs && (isFresh || (payment.paid_at === null && payment.ended_at === null));

  if (!orderNo) return `${site.config.publicUrl}/payments/${reference}`;
  return isGood && token ? orderLink(site, orderNo, token) : `${site.config.publicUrl}/orders/${orderNo}`;
}

/** Reloading the page must not become a way to make us flood the gateway. */
async function promptQuery({ db }: Site, payment: Payment, now: Date): Promise<void> {
  if (payment.status === 'paid' || awaitsQuery(payment)) return;

  const since = new Date(now.getTime() - LEAST_MS_BETWEEN_PROMPTS);
  const { numUpdatedRows } = await db
    .updateTable('payments')
    .set({ returned_at: now })
    .where('id', '=', payment.id)
    .where((eb) => eb.or([eb('returned_at', 'is', null), eb('returned_at', '<', since)]))
    .executeTakeFirst();
  if (numUpdatedRows > 0) await tellPayment(db, payment.id, 'buyerReturned');
}
