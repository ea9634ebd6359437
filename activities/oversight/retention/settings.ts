import { z } from 'zod';

/** Null keeps rows for ever. */
const days = (least: number, usual: number) => z.int().min(least).max(36_500).nullable().default(usual);

export const retentionSettings = {
  name: 'retention',
  schema: z.strictObject({
    outbox_days: days(1, 1).describe('Unsent messages that a later one repeats'),
    webhook_days: days(7, 90).describe("Gateways' webhooks that have been dealt with"),
    sign_in_days: days(0, 7).describe('Sign-ins, API tokens and counts of attempts, counted from their expiry'),
    alert_days: days(1, 90).describe('Records of alerts, counted from the closing of their case'),
    failed_callback_days: days(7, 90).describe("Failed callback attempts in orders' timelines"),
  }),
};

export type RetentionSettings = z.output<typeof retentionSettings.schema>;
