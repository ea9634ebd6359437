import { MINUTE_MS } from '../../platform/common/time.js';
import { both, defineFacts } from '../../platform/common/wording.js';
import type { Watch } from './watches.js';

const STALLED_MINUTES = 30;

const facts = defineFacts('stalled_payouts', { moved: () => ['The payout has moved on', '出款已继续处理'] });

/** Once a gateway has a payout, its workflow opens the case. Before that, only a look from outside can. */
export const stalledPayouts: Watch = {
  kind: 'payout_stalled',
  passed: facts.moved(),
  async find(db, { now }) {
    const stalled = await db
      .selectFrom('payouts')
      .select(['id', 'reference'])
      .where('status', 'in', ['approved', 'submitting'])
      .where('approved_at', '<', new Date(now.getTime() - STALLED_MINUTES * MINUTE_MS))
      .execute();

    return stalled.map(({ id, reference }) => ({
      subject: reference,
      reason: both(
        `Payout ${reference} was approved over ${STALLED_MINUTES} minutes ago, and no gateway has taken it. Its money is still held.`,
        `出款 ${reference} 已批准超过 ${STALLED_MINUTES} 分钟，但仍未被网关受理，款项还在冻结中。`,
      ),
      details: { payout_id: id },
      actions: [{ name: 'wake', path: '/sweep' }],
    }));
  },
};
