import { z } from 'zod';
import { conflict } from '../../activities/platform/common/errors.js';
import type { Verdict } from '../../activities/trade/procurement/cancel.js';

export const verdictReply = z.object({
  status: z.enum(['done', 'pending']).describe('`pending`: the supplier has not answered yet, and we keep asking'),
});

export function replyWith(verdict: Verdict): z.output<typeof verdictReply> {
  if (verdict.status === 'denied') throw conflict('cancel_not_allowed', verdict.denial);
  return verdict;
}
