import type { Role } from '../../people/operators/tables.js';
import { closeCases } from '../../platform/cases/cases.js';
import { conflict, notFound, Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { reportContradiction } from './cases.js';
import { lookUpPayout } from './check.js';
import { facts, STATUSES_IN_CHINESE } from './facts.js';
import { endPayout } from './hold.js';
import { requireReleasable, wordIn } from './release.js';
import { decisiveNotice, keepNotice } from './reports.js';
import { isWithGateway, lockPayout, movePayout, tellPayout } from './state.js';
import type { Payout } from './tables.js';

export interface Actor {
  id: number;
  username: string;
  role: Role;
}

const wrongStatus = ({ status }: Payout, action: string) =>
  conflict(
    'wrong_status',
    both(
      `this payout is ${status.replace('_', ' ')}, so it cannot be ${action}`,
      `该出款当前状态为“${STATUSES_IN_CHINESE[status]}”，无法执行此操作`,
    ),
  );

function withPayout(site: Site, key: number | string, change: (trx: Trx, payout: Payout) => Promise<Payout>) {
  return inTransaction(site.db, async (trx) => change(trx, await lockPayout(trx, key)));
}

export function approvePayout(site: Site, id: number, { id: operatorId, username: by, role }: Actor): Promise<Payout> {
  return withPayout(site, id, async (trx, payout) => {
    if (payout.approved_at) return payout;
    if (payout.status !== 'awaiting_approval') throw wrongStatus(payout, 'approved');
    if (payout.requester_id === operatorId) {
      throw new Refusal(
        403,
        'own_payout',
        both(
          'you requested this payout, so another operator must approve it',
          '这笔出款由你发起，需要另一位操作员批准',
        ),
      );
    }
    if (payout.needs_owner && role !== 'owner') {
      throw new Refusal(
        403,
        'owner_required',
        both('only an owner can approve this payout; its `origin` says why', '这笔出款只能由店主批准'),
      );
    }

    await closeCases(trx, ['payout_approval'], payout.reference, facts.approved(), by);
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
    if (payout.buyer_id !== buyerId || payout.requester_id !== null) throw notFound('The payout');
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

  // Kept apart from the refusal below, so that a second try cannot succeed while the gateway is silent.
  const word = answer && wordIn(answer);
  if (word && (word.state === 'paid' || (word.state === 'pending' && answer?.kind === 'ok'))) {
    await withPayout(site, id, async (trx, payout) => {
      if (isWithGateway(payout) && (await keepNotice(trx, payout, word))) {
        await tellPayout(trx, payout.reference, 'gatewayReported');
      }
      return payout;
    });
  }

  return withPayout(site, id, async (trx, payout) => {
    if (payout.status === outcome) return payout;
    if (payout.status !== 'accepted' && payout.status !== 'unknown') throw wrongStatus(payout, `marked ${outcome}`);
    if (answer) await requireReleasable(trx, payout, answer, site.now());

    await tellPayout(trx, payout.reference, 'resolved');
    const changes = { ended_at: site.now(), resolution: evidence, tx_hash: txHash };
    const ended = await endPayout(trx, payout, outcome, changes, { by, detail: evidence });

    const notice = await decisiveNotice(trx, ended);
    if (outcome === 'paid' && notice?.state === 'failed') await reportContradiction(trx, ended, notice);
    return ended;
  });
}
