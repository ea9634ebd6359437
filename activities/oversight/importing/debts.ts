import Big from 'big.js';
import { sumOf } from '../../platform/common/money.js';
import { byId, groupBy } from './bulk.js';
import type { Members } from './members.js';
import type { Move } from './move.js';
import { idIn } from './source/old-shop.js';

/** Reports the money that is owed outside the wallets. */
export async function noteDebts({ shop, notes }: Move, members: Members): Promise<void> {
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

  const unpaid = "select id from orders where paid_at is null and status in ('pending_payment', 'canceled')";
  const late = await shop.all('payments', {
    where: `status = 'success' and channel_id > 0 and order_id in (${unpaid})`,
  });
  const orders = byId(
    await shop.all('orders', {
      where: idIn(
        'id',
        late.map(({ order_id }) => order_id),
      ),
      withDeleted: true,
    }),
  );
  for (const { order_id, gateway_order_no, amount, currency } of late) {
    const order = orders.get(order_id);
    const payer = owedTo(order?.user_id, order?.guest_email ?? '');
    const detail = [order?.order_no, gateway_order_no].filter(Boolean).join(', ');
    notes.add('paid_for_nothing', { ...payer, amount, currency, detail });
  }

  const resellers = byId(await shop.all('reseller_profiles', { withDeleted: true }));
  for (const { reseller_id: id, currency, ...account } of await shop.all('reseller_balance_accounts')) {
    const amount = sumOf([account.available_amount_cache, account.locked_amount_cache]);
    const owner = owedTo(resellers.get(id)?.user_id, `#${id}`);
    if (!new Big(amount).eq(0)) notes.add('sub_site_balance', { ...owner, amount, currency });
  }
}
