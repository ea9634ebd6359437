import type { Fact } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import type { PayoutReport } from '../gateways/index.js';
import { callGateway } from '../payments/channel.js';
import { reportDoubt } from './cases.js';
import { tryRoute } from './channel.js';
import { facts, failureFact, problemColumns } from './facts.js';
import { applyReport, decisiveNotice, isFinal, whoseReport } from './reports.js';
import { payoutSettings } from './settings.js';
import {
  findPayout,
  isBeingSubmitted,
  isWithGateway,
  loadPayout,
  lockPayout,
  movePayout,
  type PayoutState,
  tellPayout,
  updatePayout,
} from './state.js';
import type { Payout } from './tables.js';

/**
 * `busy`: the gateway has too many of our calls open. `no_query`: it cannot be asked at all. `unsure`: it answered
 * about a refund of the same payment, which may not be this one.
 */
export type PayoutAnswer =
  | { kind: 'ok'; value: PayoutReport }
  | { kind: 'unsure'; problem: Fact; report: PayoutReport }
  | { kind: 'refused' | 'unknown' | 'not_found' | 'busy' | 'no_query'; problem: Fact };

/** Asks the gateway about one payout, by id or reference, and changes nothing. */
export async function lookUpPayout(site: Site, key: number | string): Promise<PayoutAnswer> {
  const payout = await findPayout(site.db, key);
  const route = await tryRoute(site, payout.channel_id);
  if ('problem' in route) return { kind: 'unknown', problem: route.problem };

  const query = route.payouts.query?.bind(route.payouts);
  if (!query) return { kind: 'no_query', problem: facts.no_query() };

  const { reference, gateway_id, refund_of } = payout;
  const answer = await callGateway(site, route.channel, () =>
    query({ reference, gatewayId: gateway_id ?? undefined, refundOf: refund_of ?? undefined }),
  );
  if (answer === 'busy') return { kind: 'busy', problem: facts.busy() };
  if (answer.kind !== 'ok') return { kind: answer.kind, problem: failureFact(answer) };

  const whose = await whoseReport(site.db, payout, answer.value);
  if (whose === 'ours') return answer;
  const problem = facts.another_refund();
  return whose === 'unsure' ? { kind: 'unsure', problem, report: answer.value } : { kind: 'unknown', problem };
}

/** Has the payout's workflow ask the gateway now, and act on the answer. It never causes a second submit. */
export function requestPayoutCheck(db: Db, reference: string): Promise<void> {
  return tellPayout(db, reference, 'checkRequested');
}

export async function checkPayout(site: Site, reference: string): Promise<PayoutState> {
  if (isWithGateway(await findPayout(site.db, reference))) {
    const answer = await lookUpPayout(site, reference);
    await inTransaction(site.db, async (trx) => actOn(site, trx, await lockPayout(trx, reference), answer));
  }
  return loadPayout(site, reference);
}

async function actOn(site: Site, trx: Trx, payout: Payout, answer: PayoutAnswer): Promise<void> {
  const now = site.now();
  // Only where there is no query is a signed notice the last word.
  const notified = await decisiveNotice(trx, payout);
  const lastWord = answer.kind === 'no_query' ? notified : undefined;
  const report = answer.kind === 'ok' ? answer.value : lastWord;

  // The submit call may still be open on another worker, and its double confirmation needs the status as it is.
  if (isBeingSubmitted(payout, now) && !(report && isFinal(report))) return;

  if (report) {
    if (await applyReport(trx, payout, report, now)) return;
  } else if (answer.kind !== 'ok' && isWithGateway(payout)) {
    await noteSilence(trx, payout, answer.problem);
  }
  await reportIfOverdue(site, trx, await findPayout(trx, payout.id), notified);
}

/** Not even "not found" proves that the gateway will not pay, so the money stays held. */
async function noteSilence(trx: Trx, payout: Payout, problem: Fact): Promise<void> {
  if (payout.status === 'submitting') {
    await movePayout(trx, payout, 'unknown', problemColumns(problem), { detail: facts.cut_off() });
  } else {
    await updatePayout(trx, payout, problemColumns(problem));
  }
}

async function reportIfOverdue(site: Site, trx: Trx, payout: Payout, notice?: PayoutReport): Promise<void> {
  if (!isWithGateway(payout)) return;

  const { unknown_case_minutes, slow_case_hours } = await readSettings(site, payoutSettings, trx);
  // A result that the query does not bear out is as doubtful as no answer.
  const isUnknown = payout.status === 'unknown' || (notice !== undefined && notice.state !== 'pending');
  const patienceMinutes = isUnknown ? unknown_case_minutes : slow_case_hours * 60;

  if (site.now().getTime() - Number(payout.submitted_at) < patienceMinutes * 60_000) return;
  if ((await loadPayout({ db: trx }, payout.reference)).needsOperator) return;
  await reportDoubt(trx, payout, payout.status === 'unknown' ? 'unknown' : 'slow', notice);
}
