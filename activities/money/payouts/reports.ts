import Big from 'big.js';
import { closeCases } from '../../platform/cases/cases.js';
import { isSameAddress } from '../../platform/common/addresses.js';
import type { Db, Trx } from '../../platform/db/database.js';
import type { PayoutReport } from '../gateways/index.js';
import { type Doubt, reportContradiction, reportDoubt } from './cases.js';
import { facts, problemColumns } from './facts.js';
import { bookGatewayFee, endPayout } from './hold.js';
import { movePayout, type PayoutChanges, updatePayout } from './state.js';
import type { Payout } from './tables.js';

/** Stands for a submit that the gateway turned away. */
export const REFUSAL: PayoutReport = { state: 'failed', rawStatus: 'refused' };

export const isFinal = ({ state }: PayoutReport) => state === 'paid' || state === 'failed';

/** Whether the gateway describes another transfer than the one we asked for. What it leaves out cannot differ. */
export function differsFrom(payout: Payout, { reference, sent, address }: Partial<PayoutReport>): boolean {
  if (reference !== undefined && reference !== payout.reference) return true;
  if (sent && (sent.currency !== payout.send_currency || !new Big(sent.amount).eq(payout.send_amount))) return true;
  return address !== undefined && payout.network !== 'BANK' && !isSameAddress(payout.address, address);
}

/** Whether a report goes against the way that a payout ended. */
function contradicts(payout: Payout, report: PayoutReport): boolean {
  if (payout.status !== 'paid') return report.state === 'paid';
  return report.state === 'failed' || (report.state === 'paid' && differsFrom(payout, report));
}

/** Oldest first. */
export async function noticesOf(db: Db, { id }: Payout): Promise<PayoutReport[]> {
  const notices = await db
    .selectFrom('payout_notices')
    .select('report')
    .where('payout_id', '=', id)
    .orderBy('id')
    .execute();
  return notices.map((notice) => notice.report);
}

/** Notices come in any order, and taking a paid payout for failed would release money that has left. */
export async function decisiveNotice(db: Db, payout: Payout): Promise<PayoutReport | undefined> {
  const notices = await noticesOf(db, payout);
  return notices.findLast(({ state }) => state === 'paid') ?? notices.findLast(isFinal) ?? notices.at(-1);
}

/** Returns false for a repeat. */
export async function keepNotice(trx: Trx, { id }: Payout, report: PayoutReport): Promise<boolean> {
  const kept = await trx
    .insertInto('payout_notices')
    .values({ payout_id: id, report: JSON.stringify(report) })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst();
  return kept !== undefined;
}

/** A difference that has had its case, as when an operator saw it and marked the payout paid, needs no second one. */
function repeatsKnownDifference(payout: Payout, report: PayoutReport, earlier: PayoutReport[]): boolean {
  if (payout.status !== 'paid' || report.state !== 'paid') return false;

  return earlier.some(({ sent, address = payout.address }) => {
    const asReported = { address, ...(sent && { send_amount: sent.amount, send_currency: sent.currency }) };
    return !differsFrom({ ...payout, ...asReported }, report);
  });
}

/** A report cannot change how a payout ended, but it may bring the hash or the fee that a query lacked. */
export async function applyLateReport(trx: Trx, payout: Payout, report: PayoutReport, earlier: PayoutReport[]) {
  if (contradicts(payout, report) && !repeatsKnownDifference(payout, report, earlier)) {
    return reportContradiction(trx, payout, report);
  }
  if (payout.status !== 'paid' || report.state !== 'paid') return;

  const { tx_hash = null, gateway_fee = null } = changesFrom(payout, report, undefined);
  const changes = { tx_hash: payout.tx_hash ?? tx_hash, gateway_fee: payout.gateway_fee ?? gateway_fee };
  await bookGatewayFee(trx, await updatePayout(trx, payout, changes));
}

/** Acts on the gateway's word about a locked, submitted payout. Returns the doubt that it raised, if any. */
export async function applyReport(
  trx: Trx,
  payout: Payout,
  report: PayoutReport,
  now: Date,
): Promise<Doubt | undefined> {
  const notices = await noticesOf(trx, payout);
  if (payout.ended_at) {
    await applyLateReport(trx, payout, report, notices);
    return undefined;
  }

  const doubt = doubtAbout(payout, report, notices);
  // The next answer may leave out the field that differs, and must not settle the payout by doing so.
  if (doubt === 'different' && (report.state === 'paid' || differsFrom(payout, report))) {
    await keepNotice(trx, payout, report);
  }

  // A query often lacks the hash or the fee that a notice gave.
  const agreeing = notices.findLast((notice) => notice.state === report.state && !differsFrom(payout, notice));
  const changes = changesFrom(payout, report, agreeing);
  const event = { detail: facts.gateway_status({ state: report.state, rawStatus: report.rawStatus }) };

  if (!doubt && (report.state === 'paid' || report.state === 'failed')) {
    const ended = await endPayout(trx, payout, report.state, { ...changes, ended_at: now }, event);
    const dissent = notices.find((notice) => contradicts(ended, notice));
    if (dissent) await reportContradiction(trx, ended, dissent);
    return undefined;
  }

  const taken =
    payout.status === 'accepted'
      ? await updatePayout(trx, payout, changes)
      : await movePayout(trx, payout, 'accepted', changes, event);
  const differing = doubt === 'different' ? [report, ...notices].find((said) => differsFrom(payout, said)) : undefined;
  if (doubt) await reportDoubt(trx, taken, doubt, differing ?? report);
  else if (payout.status === 'unknown') {
    await closeCases(trx, ['payout_unresolved'], payout.reference, facts.under_way());
  }
  return doubt;
}

function doubtAbout(payout: Payout, report: PayoutReport, notices: PayoutReport[]): Doubt | undefined {
  if (differsFrom(payout, report)) return 'different';
  if (report.state === 'paid' && notices.some((notice) => differsFrom(payout, notice))) return 'different';
  if (report.state === 'unrecognised') return 'unrecognised';
  // Releasing money that did leave would pay it twice.
  if (report.state === 'failed' && !isOnlyFailure(payout, report, notices)) return 'conflicting';
  return undefined;
}

/** Whether nothing else that the gateway has said stands against this report of a failure. */
function isOnlyFailure(payout: Payout, { gatewayId, rawStatus }: PayoutReport, notices: PayoutReport[]): boolean {
  if (notices.some((notice) => notice.state === 'paid')) return false;

  // A refusal says that no order was made, and a failure speaks only for the order that it names.
  const known = [payout.gateway_id, ...notices.filter(({ state }) => state !== 'failed').map((said) => said.gatewayId)];
  const orders = known.filter((id) => typeof id === 'string');
  if (rawStatus === REFUSAL.rawStatus) return orders.length === 0;
  return gatewayId === undefined || orders.every((id) => id === gatewayId);
}

function changesFrom(payout: Payout, report: PayoutReport, notice: PayoutReport | undefined): PayoutChanges {
  const fee = report.fee ?? notice?.fee;
  return {
    gateway_status: report.rawStatus,
    gateway_state: report.state,
    gateway_id: payout.gateway_id ?? report.gatewayId,
    gateway_url: report.url,
    gateway_fee: fee?.currency === payout.send_currency ? fee.amount : undefined,
    tx_hash: report.txHash ?? notice?.txHash,
    ...problemColumns(undefined),
  };
}

/**
 * A gateway files refunds under their payment. Until we know this refund's own id, a report may be about another,
 * even one made in the gateway's console. So it can neither fail this refund nor lend it an id that later could.
 */
export async function whoseReport(db: Db, payout: Payout, report: PayoutReport): Promise<'ours' | 'other' | 'unsure'> {
  if (!payout.refund_of) return 'ours';
  if (payout.gateway_id) return report.gatewayId === payout.gateway_id ? 'ours' : 'other';

  const others = await db
    .selectFrom('payouts')
    .select('gateway_id')
    .where('refund_of', '=', payout.refund_of)
    .where('id', '<>', payout.id)
    .where('submitted_at', 'is not', null)
    .execute();
  if (others.some((other) => other.gateway_id === report.gatewayId)) return 'other';
  return report.state === 'paid' && others.every((other) => other.gateway_id !== null) ? 'ours' : 'unsure';
}
