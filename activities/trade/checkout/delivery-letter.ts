import { textIn } from '../../platform/common/language.js';
import type { Mail } from '../../platform/mail/mailer.js';
import { smtpSettings } from '../../platform/mail/smtp-settings.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import type { ReadLine, ReadOrder } from '../orders/read.js';
import { plainTextOf, variantName } from '../orders/wording.js';
import { orderLink } from './access.js';
import { withCatalogueTexts } from './views.js';

export const MAIL_WORDS = {
  en: {
    subject: (orderNo: string) => `Your goods from order ${orderNo}`,
    linkSubject: (orderNo: string) => `The link to order ${orderNo}`,
    replaced: 'This replaces what you were sent before.',
    instructions: 'How to use it:',
    more: 'The rest of your order is on its way.',
    link: 'Your order is at this link. Keep it to yourself: it opens your goods.',
  },
  zh: {
    subject: (orderNo: string) => `订单 ${orderNo} 已发货`,
    linkSubject: (orderNo: string) => `订单 ${orderNo} 的查询链接`,
    replaced: '发货内容已更换，请以本次为准。',
    instructions: '使用说明：',
    more: '订单中的其余商品正在处理中。',
    link: '可通过以下链接查看订单。凭此链接即可查看商品内容，请勿分享。',
  },
};

/** The mail that brings these lines of an order to its buyer. */
export async function composeLetter(site: Site, order: ReadOrder, lines: ReadLine[]): Promise<Omit<Mail, 'to'>> {
  const checkout = await site.db
    .selectFrom('checkouts')
    .selectAll()
    .where('order_id', '=', order.id)
    .executeTakeFirst();
  const language = checkout?.language ?? (await readSettings(site, smtpSettings)).language;
  const words = MAIL_WORDS[language];

  const paragraphs = (await withCatalogueTexts(site.db, lines)).flatMap((line) => {
    const variant = variantName(language, line.spec_values, line.sku_code);
    const heading = `${[textIn(language, line.title), variant].filter(Boolean).join(' · ')} × ${line.quantity}`;
    const instructions = plainTextOf(textIn(language, line.instructions ?? {}));

    return [
      ...(line.replaced_at ? [words.replaced] : []),
      `${heading}\n${line.delivery?.payload ?? ''}`,
      ...(instructions ? [`${words.instructions}\n${instructions}`] : []),
    ];
  });
  if (order.lines.some((line) => line.status === 'fulfilling')) paragraphs.push(words.more);
  if (checkout) {
    paragraphs.push(`${words.link}\n${orderLink(site, order.order_no, site.vault.open(checkout.sealed_link_token))}`);
  }

  // A mailbox drops a repeated id, so a mail that is sent again on purpose needs a new one.
  const askedAgainAt = Math.max(0, ...lines.map((line) => line.mail_due_at?.getTime() ?? 0));
  return {
    id: `${lines[0]?.line_no}.${lines.length}${askedAgainAt ? `.${askedAgainAt}` : ''}`,
    subject: words.subject(order.order_no),
    text: `${paragraphs.join('\n\n')}\n`,
  };
}
