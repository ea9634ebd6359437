import { z } from 'zod';
import { rule } from '../common/issues.js';

function isTimeZone(timeZone: string): boolean {
  try {
    // Offsets such as +08:00 are left out: PostgreSQL reads their sign the other way round.
    return /^[A-Za-z]/.test(new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

export const generalSettings = {
  name: 'general',
  schema: z.object({
    site_name: z.string().trim().min(1).max(100).default('Waystation'),
    contact: z.string().trim().max(500).default('').describe('How buyers reach the shop. Every shop page shows it.'),
    time_zone: z
      .string()
      .refine(isTimeZone, rule('must be a time zone such as Asia/Shanghai', '必须是时区名称，例如 Asia/Shanghai'))
      .default('UTC'),
  }),
};
