import { z } from 'zod';
import { id } from '../../platform/common/schemas.js';
import { refreshSchedules } from '../../platform/outbox/schedules.js';
import { writeSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { RUN_TYPES } from './comparison.js';

export const reconciliationSettings = {
  name: 'reconciliation',
  schema: z.strictObject({
    interval_hours: z.int().min(0).max(744).default(24).describe('Zero turns the schedule off'),
    type: z.enum(RUN_TYPES).default('full'),
    look_back_hours: z.int().min(1).max(8784).default(72).describe('The period that a scheduled run covers'),
    gateway_requests_per_minute: z.int().min(1).max(60_000).default(120),
    skip_balance_of_channels: z.array(id).max(100).default([]),
    keep_days: z.int().min(1).max(3660).default(180).describe('How long reports are kept'),
  }),
};

export async function saveReconciliationSettings(site: Site, value: z.output<typeof reconciliationSettings.schema>) {
  await writeSettings(site, reconciliationSettings, value);
  await refreshSchedules(site.db);
  return value;
}
