import { sql } from 'kysely';
import type { PayoutReport } from '../../money/gateways/index.js';
import { lookUpPayout, requestPayoutCheck } from '../../money/payouts/check.js';
import { decisiveNotice } from '../../money/payouts/reports.js';
import { findPayout, loadPayout } from '../../money/payouts/state.js';
import type { Payout } from '../../money/payouts/tables.js';
import { isSameAddress } from '../../platform/common/addresses.js';
import { excerpt } from '../../platform/common/json.js';
import {
  type Comparison,
  compareAmounts,
  compareCurrencies,
  compared,
  type Extras,
  found,
  missing,
  NO_CALLBACK,
  settledByOperator,
  unchecked,
} from './comparison.js';
import { GATEWAY_IS_BUSY, type Source } from './source.js';

const STILL_ASKING = {
  en: 'The gateway does not know it yet. Its money stays held, and its workflow keeps asking.',
  zh: '网关暂时查不到这笔出款。资金保持冻结，系统会继续查询。',
};

export const payouts: Source = {
  needs: 'record',
  records: sql`
    select c.id as counterparty_id, c.name as counterparty, p.id as record_id, p.reference,
      p.ended_at is null as is_open, p.submitted_at as created_at
    from payouts p join channels c on c.id = p.channel_id
    where p.submitted_at is not null`,

  async examine(site, _part, payoutId) {
    const answer = await lookUpPayout(site, payoutId);
    if (answer.kind === 'busy') return GATEWAY_IS_BUSY;
    if (answer.kind === 'refused' || answer.kind === 'unknown' || answer.kind === 'unsure') {
      return { kind: 'failed', reason: answer.problem.en };
    }

    const ours = await findPayout(site.db, payoutId);
    const hasCase = !ours.ended_at && (await loadPayout(site, ours.reference)).needsOperator;
    const notice = await decisiveNotice(site.db, ours);

    let comparisons: Comparison[];
    if (answer.kind === 'ok') comparisons = comparePayout(ours, filledIn(answer.value, notice), hasCase);
    else if (answer.kind === 'not_found') comparisons = [compareAbsence(ours, hasCase)];
    else comparisons = notice ? comparePayout(ours, notice, hasCase) : [compareSilence(ours)];

    return {
      kind: 'compared',
      comparisons,
      askedNobody: answer.kind === 'no_query',
      heal: () => requestPayoutCheck(site.db, ours.reference),
    };
  },
};

const unresolved = ({ reference }: Payout): Extras => ({
  knownAs: { kinds: ['payout_unresolved'], subject: reference },
});

/** A query often leaves out what a signed notice gave. */
function filledIn(report: PayoutReport, notice: PayoutReport | undefined): PayoutReport {
  const { sent = notice?.sent, fee = notice?.fee, address = notice?.address } = report;
  return { ...report, sent, fee, address };
}

function compareAbsence(ours: Payout, hasCase: boolean): Comparison {
  if (ours.status === 'failed') return found(ours.status);
  if (hasCase) return { ...missing(ours.status), ...unresolved(ours) };

  const wasTaken = ours.status === 'accepted' || ours.status === 'paid';
  return wasTaken ? missing(ours.status) : unchecked('outcome', ours.status, STILL_ASKING);
}

function compareSilence(ours: Payout): Comparison {
  const wasRefused = ours.status === 'failed' && ours.resolution === null;
  return wasRefused ? found(ours.status) : unchecked('outcome', ours.status, NO_CALLBACK);
}

function comparePayout(ours: Payout, theirs: PayoutReport, hasCase: boolean): Comparison[] {
  const extras = whoseTask(ours, theirs, hasCase);
  const status = compareStatus(ours, theirs, extras);
  if (ours.status === 'failed') return [found(ours.status), status];

  const { sent, fee, address } = theirs;
  const hasFee = ours.status === 'paid' && fee?.currency === ours.send_currency;
  const hasAddress = address !== undefined && ours.network !== 'BANK';

  return [
    found(ours.status),
    status,
    compareAmounts('amount', ours.send_amount, sent?.amount, extras),
    ...(sent ? [compareCurrencies(ours.send_currency, sent.currency, extras)] : []),
    ...(hasFee ? [compareAmounts('fee', ours.gateway_fee ?? '0', fee.amount)] : []),
    ...(hasAddress
      ? [compared('address', ours.address, excerpt(address), isSameAddress(ours.address, address), extras)]
      : []),
  ];
}

/** An open payout's workflow either ends it or opens a case. Nothing changes one that has ended. */
function whoseTask(ours: Payout, theirs: PayoutReport, hasCase: boolean): Extras {
  if (ours.ended_at) return { knownAs: { kinds: ['payout_contradicted'], subject: ours.reference } };
  return hasCase && ours.gateway_status === theirs.rawStatus ? unresolved(ours) : { isHealable: true };
}

function compareStatus(ours: Payout, theirs: PayoutReport, extras: Extras): Comparison {
  const theirStatus = `${theirs.state} (${excerpt(theirs.rawStatus, 60)})`;
  if (ours.ended_at && ours.resolution !== null && theirs.state === 'unrecognised') {
    return settledByOperator(ours.status, theirStatus);
  }

  const isUnderWay = ours.status === 'submitting' || ours.status === 'accepted';
  return compared('status', ours.status, theirStatus, theirs.state === (isUnderWay ? 'pending' : ours.status), extras);
}
