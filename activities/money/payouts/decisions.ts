import { closeCases } from '../../platform/cases/cases.js';
import { conflict, notFound, Refusal } from '../../platform/common/errors.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { lookUpPayout, type PayoutAnswer } from './check.js';
import { endPayout } from './hold.js';
import { noticesOf } from './reports.js';
import { loadPayout, lockPayout, movePayout, tellPayout } from './state.js';
import type { Payout } from './tables.js';

export interface Actor {
  id: number;
  username: string;
}

const wrongStatus = ({ status }: Payout, action: string) =>
  conflict('wrong_status', `this payout is ${status.replace('_', ' ')}, so it cannot be ${action}`);

function withPayout(site: Site, key: number | string, change: (trx: Trx, payout: Payout) => Promise<Payout>) {
  return inTransaction(site.db, async (trx) => change(trx, await lockPayout(trx, key)));
}

export function approvePayout(site: Site, id: number, { id: operatorId, username: by }: Actor): Promise<Payout> {
  return withPayout(site, id, async (trx, payout) => {
    if (payout.approved_at) return payout;
    if (payout.status !== 'awaiting_approval') throw wrongStatus(payout, 'approved');
    if (payout.requester_id === operatorId) {
      throw new Refusal(403, 'own_payout', 'you requested this payout, so another operator must approve it');
    }

    await closeCases(trx, ['payout_approval'], payout.reference, 'Approved', by);
    await tellPayout(trx, payout.reference, 'decided');
    return movePayout(trx, payout, 'approved', { approved_at: site.now(), decided_by: by }, { by });
  });
}

export function rejectPayout(site: Site, id: number, reason: string, by: string): Promise<Payout> {
  return withPayout(site, id, async (trx, payout) => {
    if (payout.status === 'rejected') return payout;
    if (payout.status !== 'awaiting_approval') throw wrongStatus(payout, 'rejected');

    await tellPayout(trx, payout.reference, 'decided');
    const changes = { ended_at: site.now(), decided_by: by, resolution: reason };
    return endPayout(trx, payout, 'rejected', changes, { by, detail: reason });
  });
}

export function cancelWithdrawal(site: Site, buyerId: number, reference: string): Promise<Payout> {
  return withPayout(site, reference, async (trx, payout) => {
    if (payout.buyer_id !== buyerId || payout.kind !== 'withdrawal') throw notFound('The payout');
    if (payout.status === 'canceled') return payout;
    if (payout.status !== 'awaiting_approval') throw wrongStatus(payout, 'canceled');

    await tellPayout(trx, reference, 'decided');
    return endPayout(trx, payout, 'canceled', { ended_at: site.now() }, { by: payout.requested_by });
  });
}

export interface Resolution {
  outcome: 'paid' | 'failed';
  evidence: string;
  txHash?: string;
  by: string;
}

/** Ends a payout that the gateway's answers did not end. */
export async function resolvePayout(site: Site, id: number, resolution: Resolution): Promise<Payout> {
  const { outcome, evidence, txHash, by } = resolution;
  const answer = outcome === 'failed' ? await lookUpPayout(site, id) : undefined;

  return withPayout(site, id, async (trx, payout) => {
    if (payout.status === outcome) return payout;
    if (payout.status !== 'accepted' && payout.status !== 'unknown') throw wrongStatus(payout, `marked ${outcome}`);
    if (answer) await requireReleasable(trx, payout, answer);

    await tellPayout(trx, payout.reference, 'resolved');
    const changes = { ended_at: site.now(), resolution: evidence, tx_hash: txHash };
    return endPayout(trx, payout, outcome, changes, { by, detail: evidence });
  });
}

/** Releasing money that the gateway sends after all would pay it twice. */
async function requireReleasable(trx: Trx, payout: Payout, answer: PayoutAnswer): Promise<void> {
  const notices = answer.kind === 'no_query' ? await noticesOf(trx, payout) : [];
  const reports = answer.kind === 'ok' ? [answer.value] : notices;
  if (reports.some(({ state }) => state === 'paid')) {
    throw conflict('gateway_says_paid', 'the gateway says that this payout was paid, so its money cannot be released');
  }
  if (!(await loadPayout({ db: trx }, payout.reference)).needsOperator) {
    throw conflict(
      'still_in_progress',
      'the gateway may still send this payout; it can be marked failed once it is a case',
    );
  }
}
