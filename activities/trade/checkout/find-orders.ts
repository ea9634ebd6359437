import { sql } from 'kysely';
import { countAttempt, uncountAttempt } from '../../platform/access/throttle.js';
import { conflict, messageOf, Refusal } from '../../platform/common/errors.js';
import { type Language, textIn } from '../../platform/common/language.js';
import { both } from '../../platform/common/wording.js';
import { networkOf } from '../../platform/http/address-rules.js';
import { sendMail } from '../../platform/mail/mailer.js';
import { smtpSettings } from '../../platform/mail/smtp-settings.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { orderLink } from './access.js';
import { possibleHashes } from './order-password.js';
import { selectOrderSummaries } from './views.js';

const MAX_ORDERS = 100;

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

/** Anyone can order under any email, so paid orders come first, where unpaid ones cannot crowd them out. */
function ordersOfGuest({ db }: Site, email: string) {
  return selectOrderSummaries(db)
    .innerJoin('buyers', 'buyers.id', 'orders.buyer_id')
    .innerJoin('checkouts', 'checkouts.order_id', 'orders.id')
    .select('sealed_link_token')
    .where('buyers.kind', '=', 'guest')
    .where(sql`lower(buyers.email)`, '=', email.toLowerCase())
    .orderBy(sql`orders.paid_at is null`)
    .orderBy('orders.id', 'desc')
    .limit(MAX_ORDERS);
}

/** The guest orders that have this email and this order password. An unknown email is answered as a wrong password is. */
export async function findOrdersByPassword(site: Site, email: string, password: string, address: string) {
  const [network, account] = [networkOf(address), email.toLowerCase()];

  // The narrowest comes first and a refusal stops the counting, so one address cannot lock an email for everybody.
  const guesses = [
    { key: `order-password:${network}:${account}`, attempts: 10, minutes: 15 },
    { key: `order-password:${network}`, attempts: 50, minutes: 15 },
    { key: `order-password:email:${account}`, attempts: 50, minutes: 15 },
  ];
  for (const limit of guesses) await countAttempt(site, limit);

  const hashes = await possibleHashes(site, email, password);
  const found = await ordersOfGuest(site, email).where('order_password_hash', 'in', hashes).execute();
  if (found.length === 0)
    throw new Refusal(
      404,
      'no_orders_found',
      both('no order has this email and order password', '没有找到与该邮箱和查单密码匹配的订单'),
    );

  for (const limit of guesses) await uncountAttempt(site, limit);
  return found.map((order) => {
    const token = site.vault.open(order.sealed_link_token);
    return { ...order, token, link: orderLink(site, order.order_no, token) };
  });
}

/** Mails the links of an email's guest orders to it. Neither the reply nor its speed tells whether there are any. */
export async function mailOrderLinks(site: Site, email: string, language: Language | undefined, address: string) {
  const smtp = await readSettings(site, smtpSettings);
  if (!smtp.host)
    throw conflict(
      'no_mail_server',
      both('this shop sends no mail; ask it for your link', '本店不发送邮件，请联系店铺索取订单链接'),
    );

  await countAttempt(site, { key: `order-links:${networkOf(address)}`, attempts: 20, minutes: 60 });
  await countAttempt(site, { key: `order-links:email:${email.toLowerCase()}`, attempts: 5, minutes: 60 });

  void sendLinks(site, email, language ?? smtp.language)
    .catch(messageOf)
    .then((reason) => reason && site.log.warn({ reason }, "a guest's order links were not mailed"));
}

/** Returns what went wrong, if anything. */
async function sendLinks(site: Site, email: string, language: Language): Promise<string | undefined> {
  const orders = await ordersOfGuest(site, email).execute();
  if (orders.length === 0) return undefined;

  const { subject, opening, closing } = WORDS[language];
  const entries = orders.map(({ order_no, lines, sealed_link_token }) => {
    const goods = lines.map(({ title, quantity }) => `${textIn(language, title)} × ${quantity}`).join(', ');
    return `${goods}\n${orderLink(site, order_no, site.vault.open(sealed_link_token))}`;
  });

  const failure = await sendMail(site, {
    to: email,
    subject,
    text: `${[opening, ...entries, closing].join('\n\n')}\n`,
  });
  return failure?.reason.en;
}
