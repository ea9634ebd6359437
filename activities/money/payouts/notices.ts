import type { Trx } from '../../platform/db/database.js';
import type { PayoutReport } from '../gateways/index.js';
import { reportStranger } from './cases.js';
import { facts } from './facts.js';
import { applyLateReport, keepNotice, noticesOf, whoseReport } from './reports.js';
import { recordPayoutEvent, tellPayout } from './state.js';
import type { Payout } from './tables.js';

/** Stores a verified webhook about a payout, and tells its workflow. It never pays or releases it. */
export async function receivePayoutNotice(trx: Trx, channelId: number, report: PayoutReport): Promise<void> {
  const payout = await lockSubjectOf(trx, channelId, report);
  if (!payout) return reportStranger(trx, channelId, report);

  if (!payout.ended_at) await tellPayout(trx, payout.reference, 'gatewayReported');

  // Word that money left is kept even if it may be about another refund.
  const whose = await whoseReport(trx, payout, report);
  if (whose === 'other' || (whose === 'unsure' && report.state !== 'paid')) return;

  const earlier = payout.ended_at ? await noticesOf(trx, payout) : [];
  if (!(await keepNotice(trx, payout, report))) return;

  const { state, rawStatus } = report;
  await recordPayoutEvent(trx, payout, 'notice', { detail: facts.notice({ state, rawStatus }) });
  if (payout.ended_at) await applyLateReport(trx, payout, report, earlier);
}

async function lockSubjectOf(trx: Trx, channelId: number, report: PayoutReport): Promise<Payout | undefined> {
  const sent = trx
    .selectFrom('payouts')
    .selectAll()
    .where('channel_id', '=', channelId)
    .where('submitted_at', 'is not', null)
    .forNoKeyUpdate();
  if (report.reference) return sent.where('reference', '=', report.reference).executeTakeFirst();
  if (!report.refundOf) return undefined;

  const refunds = await sent.where('refund_of', '=', report.refundOf).orderBy('id').execute();
  return (
    refunds.find((refund) => refund.gateway_id === report.gatewayId) ??
    refunds.findLast((refund) => refund.gateway_id === null)
  );
}
