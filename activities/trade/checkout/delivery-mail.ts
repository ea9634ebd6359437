import { sql } from 'kysely';
import { closeRecurringCase, openUnlessDismissed } from '../../platform/cases/recurring.js';
import { textIn } from '../../platform/common/language.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { type Mail, type MailFailure, sendMail } from '../../platform/mail/mailer.js';
import { canSendMail, smtpSettings } from '../../platform/mail/smtp-settings.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { type ReadLine, type ReadOrder, readOrder } from '../orders/read.js';
import { lockOrder, recordEvent } from '../orders/state.js';
import { orderLink } from './access.js';

const FAILURES_BEFORE_CASE = 3;

const WORDS = {
  en: {
    subject: (orderNo: string) => `Your goods from order ${orderNo}`,
    more: 'The rest of your order is on its way.',
    link: 'Your order is at this link. Keep it to yourself: it opens your goods.',
  },
  zh: {
    subject: (orderNo: string) => `订单 ${orderNo} 已发货`,
    more: '订单中的其余商品正在处理中。',
    link: '可通过以下链接查看订单。凭此链接即可查看商品内容，请勿分享。',
  },
};

/** Delivered lines that are still to be mailed. After three days the mail is given up. */
export function unmailedLines(db: Db) {
  return db
    .selectFrom('orders as o')
    .innerJoin('order_lines as l', 'l.order_id', 'o.id')
    .where('o.notify_email', 'is not', null)
    .where('l.mailed_at', 'is', null)
    .where('l.delivered_at', '>', sql<Date>`now() - interval '3 days'`)
    .where(sql<boolean>`not exists (select from refused_mails where order_id = o.id)`);
}

export type MailOutcome = 'sent' | 'nothing_to_send' | 'refused' | 'failed' | 'busy';

/** Mails a buyer the lines delivered since the last mail. Returns a word only, because results enter the history. */
export async function mailDeliveries(site: Site, orderNo: string, earlierFailures: number): Promise<MailOutcome> {
  const due = await unmailedLines(site.db).select(['l.id', 'l.order_id']).where('o.order_no', '=', orderNo).execute();
  const order = due[0] && (await readOrder(site, due[0].order_id));
  if (!order?.notify_email || !(await canSendMail(site))) return 'nothing_to_send';

  const lineIds = due.map(({ id }) => id);
  const lines = order.lines.filter(({ id }) => lineIds.includes(id));
  const mail = { to: order.notify_email, ...(await compose(site, order, lines)) };

  const failure = await site.gate.run('smtp', () => sendMail(site, mail));
  if (failure === 'busy') return 'busy';
  if (failure) return noteFailure(site, order.id, failure, earlierFailures + 1);

  await inTransaction(site.db, async (trx) => {
    await lockOrder(trx, order.id);
    await trx.updateTable('order_lines').set({ mailed_at: site.now() }).where('id', 'in', lineIds).execute();
  });
  await closeRecurringCase(site.db, 'mail_failed', 'smtp', 'Mail is going out again');
  return 'sent';
}

async function compose(site: Site, order: ReadOrder, lines: ReadLine[]): Promise<Omit<Mail, 'to'>> {
  const checkout = await site.db
    .selectFrom('checkouts')
    .selectAll()
    .where('order_id', '=', order.id)
    .executeTakeFirst();
  const language = checkout?.language ?? (await readSettings(site, smtpSettings)).language;
  const words = WORDS[language];

  const paragraphs = lines.map(
    ({ title, quantity, delivery }) => `${textIn(language, title)} × ${quantity}\n${delivery?.payload ?? ''}`,
  );
  if (order.lines.some((line) => line.status === 'fulfilling')) paragraphs.push(words.more);
  if (checkout) {
    paragraphs.push(`${words.link}\n${orderLink(site, order.order_no, site.vault.open(checkout.sealed_link_token))}`);
  }

  return {
    id: `${lines[0]?.line_no}.${lines.length}`,
    subject: words.subject(order.order_no),
    text: `${paragraphs.join('\n\n')}\n`,
  };
}

function noteFailure(site: Site, orderId: number, { reason, isBadAddress }: MailFailure, failures: number) {
  return inTransaction(site.db, async (trx): Promise<MailOutcome> => {
    if (isBadAddress) {
      await trx
        .insertInto('refused_mails')
        .values({ order_id: orderId })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      await recordEvent(trx, { order_id: orderId }, { kind: 'delivery', outcome: 'mail_refused', detail: reason });
      return 'refused';
    }

    if (failures >= FAILURES_BEFORE_CASE) {
      await openUnlessDismissed(trx, {
        kind: 'mail_failed',
        subject: 'smtp',
        reason: {
          en: `Buyers' delivery mail is not going out: ${reason}. Their order pages still show the goods.`,
          zh: `发货邮件发送失败：${reason}。买家仍可在订单页面查看商品。`,
        },
      });
    }
    return 'failed';
  });
}
