import { conflict } from '../../platform/common/errors.js';
import { DAY_MS } from '../../platform/common/time.js';
import { both } from '../../platform/common/wording.js';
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
    throw conflict(
      'gateway_says_paid',
      both(
        'the gateway says that this payout was paid, so its money cannot be released',
        '网关称这笔出款已付，不能解冻资金',
      ),
    );
  }
  if (word?.state === 'pending') {
    throw conflict(
      'still_in_progress',
      both('the gateway says that it is still sending this payout', '网关称这笔出款仍在处理中'),
    );
  }

  // Not even "not found" takes back an acceptance.
  const canBeAsked = answer.kind !== 'no_query';
  const wasPending = payout.status === 'accepted' && (payout.gateway_state ?? 'pending') === 'pending';
  const isRecent = now.getTime() - Number(payout.submitted_at) < PROGRESS_STANDS_DAYS * DAY_MS;
  if (!word && isRecent && (notice?.state === 'pending' || (canBeAsked && wasPending))) {
    throw conflict(
      'still_in_progress',
      both(
        `the gateway's last word was that it is sending this payout, which stands for ${PROGRESS_STANDS_DAYS} days`,
        `网关最后一次报告这笔出款仍在处理中，提交后 ${PROGRESS_STANDS_DAYS} 天内不能标记为失败`,
      ),
    );
  }

  if (!(await loadPayout({ db: trx }, payout.reference)).needsOperator) {
    throw conflict(
      'still_in_progress',
      both(
        'the gateway may still send this payout; it can be marked failed once it is a case',
        '网关仍可能汇出这笔款项，生成待办事项后才能标记为失败',
      ),
    );
  }
}
