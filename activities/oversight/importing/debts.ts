import Big from 'big.js';
import { sumOf } from '../../platform/common/money.js';
import { byId, groupBy } from './bulk.js';
import type { Members } from './members.js';
import type { Move } from './move.js';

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

  const resellers = byId(await shop.all('reseller_profiles', { withDeleted: true }));
  for (const { reseller_id: id, currency, ...account } of await shop.all('reseller_balance_accounts')) {
    const amount = sumOf([account.available_amount_cache, account.locked_amount_cache]);
    const owner = owedTo(resellers.get(id)?.user_id, `#${id}`);
    if (!new Big(amount).eq(0)) notes.add('sub_site_balance', { ...owner, amount, currency });
  }
}
