import Big from 'big.js';
import { toMoney } from '../../platform/common/money.js';
import { DAY_MS } from '../../platform/common/time.js';
import { both } from '../../platform/common/wording.js';
import { byId } from './bulk.js';
import type { ImportedChannels } from './channels.js';
import type { Members } from './members.js';
import type { Move } from './move.js';
import type { Old } from './source/tables.js';

/** An abandoned payment may read `pending` for ever. Those count whose order still waits, or from the shop's last day. */
export async function importOpenPayments(move: Move, members: Members, channels: ImportedChannels): Promise<void> {
  const { shop, trx, notes } = move;
  const open = await shop.all('payments', { where: "channel_id > 0 and status in ('initiated', 'pending')" });
  const [latest] = await shop.all('payments', { where: 'id = (select max(id) from payments)', withDeleted: true });
  const lastDay = (latest?.created_at?.getTime() ?? 0) - DAY_MS;
  const waiting = byId(await shop.all('orders', { where: "status = 'pending_payment'" }));
  const topUps = await shop.all('wallet_recharge_orders', { where: "status = 'pending'" });
  const payerOf = new Map(topUps.map((topUp) => [topUp.payment_id, members.get(topUp.user_id)?.name]));

  for (const payment of open) {
    const { id, order_id, gateway_order_no, amount, currency, created_at } = payment;
    if (!waiting.has(order_id) && (created_at?.getTime() ?? lastDay) < lastDay) continue;

    const orders = trx.selectFrom('orders').select(['id', 'order_no', 'buyer_id']);
    const order = await orders.where('id', '=', order_id).executeTakeFirst();
    const payer = payerOf.get(id);
    const detail = order
      ? both(`order ${order.order_no}`, `订单 ${order.order_no}`)
      : payer && both(`top-up by ${payer}`, `${payer} 的充值`);

    // An operator may have credited any other by hand, and must decide.
    const isWatched = order && waiting.has(order_id) && (await watch(move, payment, order.buyer_id, channels));
    const about = { name: gateway_order_no || `#${id}`, amount, currency, detail, orderId: order?.id };
    notes.add(isWatched ? 'watched_payment' : 'open_payment', about);
  }
}

/**
 * Makes it an expired attempt of ours, whose money is credited if it comes late. Only Epay can be asked about a payment
 * by the shop's own number, and for the amount that the shop stored. Returns false for any other.
 */
async function watch({ trx, site, now }: Move, old: Old<'payments'>, buyerId: number, channels: ImportedChannels) {
  const channel = channels.get(old.channel_id);
  const amount = new Big(old.amount).minus(old.fee_amount);
  const isPlain = old.gateway_order_no !== '' && old.currency === site.config.currency && amount.gt(0);
  if (channel?.gateway !== 'epay' || !isPlain || new Big(old.fee_amount).lt(0)) return false;

  const stored = await trx
    .insertInto('payments')
    .values({
      reference: old.gateway_order_no,
      request_key: `imported:${old.id}`,
      channel_id: channel.id,
      buyer_id: buyerId,
      order_id: old.order_id,
      status: 'expired',
      amount: toMoney(amount),
      fee: old.fee_amount,
      exchange_rate: '1',
      currency: old.currency,
      asked: old.amount,
      due: old.amount,
      is_mobile: false,
      created_at: old.created_at ?? now,
      submitted_at: old.created_at ?? now,
      expires_at: now,
    })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst();
  return stored !== undefined;
}
