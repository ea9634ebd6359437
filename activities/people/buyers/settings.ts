import { z } from 'zod';
import { conflict } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { canSendMail } from '../../platform/mail/smtp-settings.js';
import { readSettings, writeSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';

export const accountSettings = {
  name: 'accounts',
  schema: z.strictObject({
    require_verified_email: z.boolean().default(false).describe('Members sign in only after opening a mailed link'),
  }),
};

export async function requiresVerifiedEmail(site: Site): Promise<boolean> {
  return (await readSettings(site, accountSettings)).require_verified_email;
}

export async function requireMail(site: Site): Promise<void> {
  if (await canSendMail(site)) return;
  throw conflict(
    'mail_unavailable',
    both('this shop has no mail server, so it cannot send a link', '本店未配置邮件服务器，无法发送链接'),
  );
}

/** Requiring verified addresses signs out those who have none. Their next sign-in mails them a link. */
export async function changeAccountSettings(site: Site, wanted: z.output<typeof accountSettings.schema>) {
  if (wanted.require_verified_email) await requireMail(site);
  await writeSettings(site, accountSettings, wanted);

  if (wanted.require_verified_email) {
    const unverified = site.db.selectFrom('buyers').select('id').where('email_verified_at', 'is', null);
    await site.db.deleteFrom('buyer_sessions').where('buyer_id', 'in', unverified).execute();
  }
  return wanted;
}
