import type { Insertable } from 'kysely';
import { countAttempt } from '../../platform/access/throttle.js';
import { HOUR_MS } from '../../platform/common/time.js';
import { hashToken } from '../../platform/common/vault.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { networkOf } from '../../platform/http/address-rules.js';
import { type LinkMailOutcome, sendLinkMail } from '../../platform/mail/link-mail.js';
import { smtpSettings } from '../../platform/mail/smtp-settings.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { findMember } from './accounts.js';
import { requireMail } from './settings.js';
import type { BuyerTables } from './tables.js';

const VALID_HOURS = { reset: 1, register: 24, verify: 24 };

const LETTERS = {
  reset: {
    page: 'reset-password',
    subject: both('Choose a new password', '重置密码'),
    opening: both('Open this link within an hour to choose a new password:', '请在一小时内打开以下链接设置新密码：'),
  },
  taken: {
    page: 'reset-password',
    subject: both('You already have an account', '该邮箱已注册'),
    opening: both(
      'This address already has an account, so just sign in. If you have forgotten the password, choose a new one here:',
      '该邮箱已有账户，直接登录即可。如果忘记了密码，可通过以下链接设置新密码：',
    ),
  },
  verify: {
    page: 'verify-email',
    subject: both('Confirm your email', '验证邮箱'),
    opening: both('Open this link within a day to confirm your address:', '请在 24 小时内打开以下链接验证邮箱：'),
  },
};

const CLOSING = both(
  'If you did not ask for this, ignore it. Nothing has changed.',
  '如果这不是你本人的操作，请忽略此邮件，账户不会有任何变动。',
);

const PURPOSE = {
  subject: 'accounts',
  name: both("Members' links to reset a password or confirm an address", '会员的重置密码和邮箱验证邮件'),
};

type LinkRequest = Pick<
  Insertable<BuyerTables['account_links']>,
  'purpose' | 'email' | 'language' | 'name' | 'password_hash'
>;

/** Does the same whether or not the address has an account. Only the workflow looks. */
export async function requestLink(site: Site, request: LinkRequest, address: string): Promise<void> {
  await requireMail(site);
  await countAttempt(site, { key: `links-from:${networkOf(address)}`, attempts: 20, minutes: 60 });
  await countAttempt(site, { key: `links-to:${request.email.toLowerCase()}`, attempts: 5, minutes: 60 });

  await inTransaction(site.db, async (trx) => {
    const { id } = await trx
      .insertInto('account_links')
      .values({ ...request, expires_at: new Date(site.now().getTime() + VALID_HOURS[request.purpose] * HOUR_MS) })
      .returning('id')
      .executeTakeFirstOrThrow();
    await tellWorkflow(trx, { workflow: 'accountMail', key: String(id) });
  });
}

export async function mailAccountLink(site: Site, id: number, earlierFailures: number): Promise<LinkMailOutcome> {
  const link = await site.db
    .selectFrom('account_links')
    .selectAll()
    .where('id', '=', id)
    .where('mailed_at', 'is', null)
    .where('expires_at', '>', site.now())
    .executeTakeFirst();
  if (!link) return 'nothing_to_send';

  const member = await findMember(site.db, link.email);
  const drop = () => site.db.deleteFrom('account_links').where('id', '=', id).execute();
  if (member ? member.status !== 'active' : link.purpose !== 'register') return drop().then(() => 'nothing_to_send');

  // Derived, so that a mail sent again after a crash has the same link.
  const token = site.vault.fingerprint(`account-link:${id}:${link.expires_at.getTime()}:${link.email}`).toString('hex');
  const stored = site.db.updateTable('account_links').where('id', '=', id);
  await stored.set({ buyer_id: member?.id, token_hash: hashToken(token) }).execute();

  const language = link.language ?? (await readSettings(site, smtpSettings)).language;
  const { page, subject, opening } =
    LETTERS[link.purpose === 'register' ? (member ? 'taken' : 'verify') : link.purpose];
  const text = `${opening[language]}\n${site.config.publicUrl}/account/${page}#${token}\n\n${CLOSING[language]}\n`;
  const mail = { id: `account.${id}.${link.expires_at.getTime()}`, to: link.email, subject: subject[language], text };

  const outcome = await sendLinkMail(site, mail, PURPOSE, earlierFailures);
  if (outcome === 'refused') await drop();
  if (outcome === 'sent') await stored.set({ mailed_at: site.now() }).execute();
  return outcome;
}
