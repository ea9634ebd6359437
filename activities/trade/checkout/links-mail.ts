import { countAttempt } from '../../platform/access/throttle.js';
import { conflict } from '../../platform/common/errors.js';
import { type Language, textIn } from '../../platform/common/language.js';
import { DAY_MS } from '../../platform/common/time.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { networkOf } from '../../platform/http/address-rules.js';
import { type LinkMailOutcome, sendLinkMail } from '../../platform/mail/link-mail.js';
import { smtpSettings } from '../../platform/mail/smtp-settings.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { orderLink } from './access.js';
import { ordersOfGuest } from './find-orders.js';

const WORDS = {
  en: {
    subject: 'Your orders',
    opening: 'These are the orders made with this address. Keep the links to yourself: they open your goods.',
    closing: 'If you did not ask for them, you need do nothing.',
  },
  zh: {
    subject: '你的订单',
    opening: '以下是使用本邮箱下的订单。凭链接即可查看商品内容，请勿分享。',
    closing: '如果不是你本人查询的，无需任何操作。',
  },
};

const PURPOSE = { subject: 'order_links', name: both("Guests' links to their orders", '游客的订单链接邮件') };

/** Does the same whether or not the address has any orders. Only the workflow looks. */
export async function requestOrderLinks(site: Site, email: string, language: Language | undefined, address: string) {
  const smtp = await readSettings(site, smtpSettings);
  if (!smtp.host) {
    throw conflict(
      'no_mail_server',
      both('this shop sends no mail; ask it for your link', '本店不发送邮件，请联系店铺索取订单链接'),
    );
  }
  await countAttempt(site, { key: `order-links:${networkOf(address)}`, attempts: 20, minutes: 60 });
  await countAttempt(site, { key: `order-links:email:${email.toLowerCase()}`, attempts: 5, minutes: 60 });

  await inTransaction(site.db, async (trx) => {
    const { id } = await trx
      .insertInto('link_requests')
      .values({ email, language: language ?? smtp.language, expires_at: new Date(site.now().getTime() + DAY_MS) })
      .returning('id')
      .executeTakeFirstOrThrow();
    await tellWorkflow(trx, { workflow: 'orderLinksMail', key: String(id) });
  });
}

export async function mailOrderLinks(site: Site, id: number, earlierFailures: number): Promise<LinkMailOutcome> {
  const request = await site.db
    .selectFrom('link_requests')
    .selectAll()
    .where('id', '=', id)
    .where('expires_at', '>', site.now())
    .executeTakeFirst();
  const mail = request && (await compose(site, request.email, request.language));
  const outcome = mail ? await sendLinkMail(site, mail, PURPOSE, earlierFailures) : 'nothing_to_send';

  if (outcome !== 'busy' && outcome !== 'failed')
    await site.db.deleteFrom('link_requests').where('id', '=', id).execute();
  return outcome;
}

async function compose(site: Site, to: string, language: Language) {
  const orders = await ordersOfGuest(site, to).execute();
  if (orders.length === 0) return undefined;

  const { subject, opening, closing } = WORDS[language];
  const entries = orders.map(({ order_no, lines, sealed_link_token }) => {
    const goods = lines.map(({ title, quantity }) => `${textIn(language, title)} × ${quantity}`).join(', ');
    return `${goods}\n${orderLink(site, order_no, site.vault.open(sealed_link_token))}`;
  });
  return { to, subject, text: `${[opening, ...entries, closing].join('\n\n')}\n` };
}
