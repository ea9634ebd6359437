import { z } from 'zod';
import { badRequest } from '../common/errors.js';
import { rule } from '../common/issues.js';
import { language } from '../common/language.js';
import { emailAddress } from '../common/schemas.js';
import { both } from '../common/wording.js';
import type { Db } from '../db/database.js';
import { readSettings, writeSettings } from '../settings/settings.js';
import type { Site } from '../site.js';

export const smtpSettings = {
  name: 'smtp',
  schema: z.strictObject({
    host: z
      .string()
      .regex(/^[\w.:-]{1,253}$/, rule('must be a host name or an IP address', '必须是主机名或 IP 地址'))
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

export async function canSendMail(site: Site, db: Db = site.db): Promise<boolean> {
  return (await readSettings(site, smtpSettings, db)).host !== null;
}

export async function changeSmtpSettings(site: Site, wanted: SmtpSettings): Promise<SmtpSettings> {
  if (wanted.host && !wanted.from_address)
    throw badRequest(both('from_address: is needed to send mail', '发送邮件需要填写发件地址'));
  if (!wanted.host || !wanted.username) return writeSettings(site, smtpSettings, { ...wanted, password: undefined });

  // A stored password is never sent anywhere new, or it could be read by naming a server of one's own.
  const stored = await readSettings(site, smtpSettings);
  const isSameAccount = (['host', 'port', 'security', 'username'] as const).every((key) => stored[key] === wanted[key]);
  const password = wanted.password ?? (isSameAccount ? stored.password : undefined);
  if (!password)
    throw badRequest(both('password: is needed for a new server or username', '更换服务器或用户名后需要重新填写密码'));

  return writeSettings(site, smtpSettings, { ...wanted, password });
}
