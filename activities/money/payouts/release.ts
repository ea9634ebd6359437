import { conflict } from '../../platform/common/errors.js';
import { DAY_MS } from '../../platform/common/time.js';
import type { Trx } from '../../platform/db/database.js';
import type { PayoutReport } from '../gateways/index.js';
import type { PayoutAnswer } from './check.js';
import { decisiveNotice } from './reports.js';
import { loadPayout } from './state.js';
import type { Payout } from './tables.js';

/** How long an old "in progress" outweighs an operator, so that a gateway that is gone cannot hold money for ever. */
const PROGRESS_STANDS_DAYS = 7;

/** All that the gateway has just said, even where it may have meant another refund of the same payment. */
export function wordIn(answer: PayoutAnswer): PayoutReport | undefined {
  if (answer.kind === 'unsure') return answer.report;
  return answer.kind === 'ok' ? answer.value : undefined;
}

/** An operator may release a payout's money only when nothing says that it left or is leaving. */
export async function requireReleasable(trx: Trx, payout: Payout, answer: PayoutAnswer, now: Date): Promise<void> {
  const word = wordIn(answer);
  const notice = await decisiveNotice(trx, payout);

  if (word?.state === 'paid' || notice?.state === 'paid') {
    throw conflict('gateway_says_paid', 'the gateway says that this payout was paid, so its money cannot be released');
  }
  if (word?.state === 'pending') {
    throw conflict('still_in_progress', 'the gateway says that it is still sending this payout');
  }

  const isSilent = answer.kind === 'unknown' || answer.kind === 'refused' || answer.kind === 'busy';
  const wasPending = payout.status === 'accepted' && (payout.gateway_state ?? 'pending') === 'pending';
  const isRecent = now.getTime() - Number(payout.submitted_at) < PROGRESS_STANDS_DAYS * DAY_MS;
  if (!word && isRecent && (notice?.state === 'pending' || (isSilent && wasPending))) {
    throw conflict(
      'still_in_progress',
      `the gateway's last word was that it is sending this payout, which stands for ${PROGRESS_STANDS_DAYS} days`,
    );
  }

  if (!(await loadPayout({ db: trx }, payout.reference)).needsOperator) {
    throw conflict(
      'still_in_progress',
      'the gateway may still send this payout; it can be marked failed once it is a case',
    );
  }
}
