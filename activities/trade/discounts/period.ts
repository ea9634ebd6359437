import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest } from '../../platform/common/errors.js';
import { timeParameter } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';

export const DISCOUNT_STATES = ['running', 'scheduled', 'ended', 'off'] as const;

export type DiscountState = (typeof DISCOUNT_STATES)[number];

/** Of a row of `coupons` or `promotions`, by the database's clock, which is the one that prices go by. */
export const discountState = sql<DiscountState>`case
  when not is_active then 'off'
  when ends_at <= now() then 'ended'
  when starts_at > now() then 'scheduled'
  else 'running'
end`;

export const periodFields = {
  starts_at: timeParameter.nullable().optional(),
  ends_at: timeParameter.nullable().optional().describe('The first moment at which it no longer applies'),
  is_active: z.boolean().optional(),
};

export const periodView = {
  starts_at: z.date().nullable(),
  ends_at: z.date().nullable(),
  is_active: z.boolean(),
  state: z.enum(DISCOUNT_STATES),
  created_at: z.date(),
};

export function requireOrderedPeriod({ starts_at, ends_at }: { starts_at?: Date | null; ends_at?: Date | null }): void {
  if (starts_at && ends_at && ends_at <= starts_at)
    throw badRequest(both('ends_at: must be after starts_at', '结束时间必须晚于开始时间'));
}
