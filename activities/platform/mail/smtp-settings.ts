import { z } from 'zod';
import { badRequest } from '../common/errors.js';
import { language } from '../common/language.js';
import { emailAddress } from '../common/schemas.js';
import { readSettings, writeSettings } from '../settings/settings.js';
import type { Site } from '../site.js';

export const smtpSettings = {
  name: 'smtp',
  schema: z.strictObject({
    host: z
      .string()
      .regex(/^[\w.:-]{1,253}$/, 'must be a host name or an IP address')
      .nullable()
      .default(null)
      .describe('With none, no mail is sent'),
    port: z.int().min(1).max(65_535).default(465),
    security: z.enum(['tls', 'starttls', 'none']).default('tls'),
    username: z.string().max(254).default(''),
    password: z.string().max(500).optional().describe('Write-only. Left out, the stored one is kept.'),
    from_address: emailAddress.nullable().default(null),
    language: language.default('en').describe('Of mail to buyers who chose none'),
  }),
};

export type SmtpSettings = z.output<typeof smtpSettings.schema>;

export async function canSendMail(site: Site): Promise<boolean> {
  return (await readSettings(site, smtpSettings)).host !== null;
}

export async function changeSmtpSettings(site: Site, wanted: SmtpSettings): Promise<SmtpSettings> {
  if (wanted.host && !wanted.from_address) throw badRequest('from_address: is needed to send mail');
  if (!wanted.host || !wanted.username) return writeSettings(site, smtpSettings, { ...wanted, password: undefined });

  // A stored password is never sent anywhere new, or it could be read by naming a server of one's own.
  const stored = await readSettings(site, smtpSettings);
  const isSameAccount = (['host', 'port', 'security', 'username'] as const).every((key) => stored[key] === wanted[key]);
  const password = wanted.password ?? (isSameAccount ? stored.password : undefined);
  if (!password) throw badRequest('password: is needed for a new server or username');

  return writeSettings(site, smtpSettings, { ...wanted, password });
}
