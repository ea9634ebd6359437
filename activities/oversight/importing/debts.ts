import Big from 'big.js';
import { sumOf } from '../../platform/common/money.js';
import { DAY_MS } from '../../platform/common/time.js';
import { both } from '../../platform/common/wording.js';
import { byId, groupBy } from './bulk.js';
import type { Members } from './members.js';
import type { Move } from './move.js';

/** Reports the money that is owed, or may yet arrive, outside the wallets. */
export async function noteDebts(move: Move, members: Members): Promise<void> {
  const { shop, notes } = move;

  function owedTo(userId: number | undefined, otherwise: string) {
    const member = userId === undefined ? undefined : members.get(userId);
    return { name: member?.name ?? otherwise, buyerId: member && userId };
  }

  const affiliates = byId(await shop.all('affiliate_profiles', { withDeleted: true }));
  const commissions = await shop.all('affiliate_commissions', { where: "status in ('pending_confirm', 'available')" });
  for (const [id, owed] of groupBy(commissions, (commission) => commission.affiliate_profile_id)) {
    const amount = sumOf(owed.map((commission) => commission.commission_amount));
    if (new Big(amount).gt(0)) notes.add('commission', { ...owedTo(affiliates.get(id)?.user_id, `#${id}`), amount });
  }

  const resellers = byId(await shop.all('reseller_profiles', { withDeleted: true }));
  for (const { reseller_id: id, currency, ...account } of await shop.all('reseller_balance_accounts')) {
    const amount = sumOf([account.available_amount_cache, account.locked_amount_cache]);
    const owner = owedTo(resellers.get(id)?.user_id, `#${id}`);
    if (!new Big(amount).eq(0)) notes.add('sub_site_balance', { ...owner, amount, currency });
  }

  await noteOpenPayments(move, members);
}

/** An abandoned payment may read `pending` for ever. Those count whose order still waits, or from the shop's last day. */
async function noteOpenPayments({ shop, trx, notes }: Move, members: Members): Promise<void> {
  const open = await shop.all('payments', { where: "channel_id > 0 and status in ('initiated', 'pending')" });
  if (open.length === 0) return;

  const [latest] = await shop.all('payments', { where: 'id = (select max(id) from payments)', withDeleted: true });
  const lastDay = (latest?.created_at?.getTime() ?? 0) - DAY_MS;
  const waiting = byId(await shop.all('orders', { where: "status = 'pending_payment'" }));
  const topUps = await shop.all('wallet_recharge_orders', { where: "status = 'pending'" });
  const payerOf = new Map(topUps.map((topUp) => [topUp.payment_id, topUp.user_id]));

  for (const { id, order_id, gateway_order_no, amount, currency, created_at } of open) {
    if (!waiting.has(order_id) && (created_at?.getTime() ?? lastDay) < lastDay) continue;

    const order = await trx
      .selectFrom('orders')
      .select(['id', 'order_no'])
      .where('id', '=', order_id)
      .executeTakeFirst();
    const payer = members.get(payerOf.get(id) ?? 0)?.name;
    const detail = order
      ? both(`order ${order.order_no}`, `订单 ${order.order_no}`)
      : payer && both(`top-up by ${payer}`, `${payer} 的充值`);
    notes.add('open_payment', { name: gateway_order_no || `#${id}`, amount, currency, detail, orderId: order?.id });
  }
}
