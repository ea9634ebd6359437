import { orNotFound } from '../../platform/common/errors.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Payout, PayoutStatus } from './tables.js';

export const WITHDRAWAL_STATUSES = [
  'awaiting_approval',
  'processing',
  'paid',
  'failed',
  'rejected',
  'canceled',
] as const;

const SHOWN_AS: Record<PayoutStatus, (typeof WITHDRAWAL_STATUSES)[number]> = {
  awaiting_approval: 'awaiting_approval',
  approved: 'processing',
  submitting: 'processing',
  accepted: 'processing',
  unknown: 'processing',
  paid: 'paid',
  failed: 'failed',
  rejected: 'rejected',
  canceled: 'canceled',
};

export function asWithdrawal(payout: Payout) {
  const { status, requester_id, resolution } = payout;
  return {
    ...payout,
    status: SHOWN_AS[status],
    may_cancel: requester_id === null && status === 'awaiting_approval',
    rejection_reason: status === 'rejected' ? resolution : null,
  };
}

/** Also those that an operator made from the wallet, since its statement shows them. */
const fromWalletOf = (db: Db, buyerId: number) => db.selectFrom('payouts').selectAll().where('buyer_id', '=', buyerId);

export async function listWithdrawals(db: Db, buyerId: number, query: PageQuery) {
  const page = await fetchPage(fromWalletOf(db, buyerId), 'id', query);
  return { ...page, items: page.items.map(asWithdrawal) };
}

export async function readWithdrawal(db: Db, buyerId: number, reference: string) {
  const own = fromWalletOf(db, buyerId).where('reference', '=', reference);
  return asWithdrawal(await own.executeTakeFirstOrThrow(orNotFound('The payout')));
}
