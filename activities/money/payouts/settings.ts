import { z } from 'zod';
import { money } from '../../platform/common/money.js';

export const payoutSettings = {
  name: 'payouts',
  schema: z.strictObject({
    approval_above: money.default('0.00').describe('A larger payout waits for an operator who did not request it'),
    max_per_payout: money.default('10000.00'),
    max_per_buyer_per_day: money.default('10000.00').describe('From one wallet in any 24 hours'),
    max_per_day: money.default('50000.00').describe('From the whole site in any 24 hours'),
    unknown_case_minutes: z.int().min(1).max(1440).default(15).describe('When an unknown outcome becomes a case'),
    slow_case_hours: z.int().min(1).max(720).default(6).describe('When an accepted, unfinished payout becomes a case'),
  }),
};

export type PayoutSettings = z.output<typeof payoutSettings.schema>;
