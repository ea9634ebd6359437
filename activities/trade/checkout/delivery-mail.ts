import { sql } from 'kysely';
import { closeCases, DISMISS, openCase } from '../../platform/cases/cases.js';
import { closeRecurringCase, openUnlessDismissed } from '../../platform/cases/recurring.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { type MailFailure, sendMail } from '../../platform/mail/mailer.js';
import { canSendMail } from '../../platform/mail/smtp-settings.js';
import type { Site } from '../../platform/site.js';
import { type ReadLine, type ReadOrder, readOrder } from '../orders/read.js';
import { lockOrder, recordEvent } from '../orders/state.js';
import { composeLetter } from './delivery-letter.js';
import { facts } from './facts.js';

const FAILURES_BEFORE_CASE = 3;

const dueSince = sql<Date>`coalesce(l.mail_due_at, l.delivered_at)`;

/** Delivered lines that are still to be mailed, and have not been given up. */
export function unmailedLines(db: Db) {
  return db
    .selectFrom('orders as o')
    .innerJoin('order_lines as l', 'l.order_id', 'o.id')
    .where('o.notify_email', 'is not', null)
    .where('l.mailed_at', 'is', null)
    .where('l.delivered_at', 'is not', null)
    .where(sql<boolean>`not exists (select from refused_mails where order_id = o.id and refused_at >= ${dueSince})`);
}

export type MailOutcome = 'sent' | 'nothing_to_send' | 'refused' | 'failed' | 'busy';

/** Mails a buyer the lines delivered since the last mail. Returns a word only, because results enter the history. */
export async function mailDeliveries(site: Site, orderNo: string, earlierFailures: number): Promise<MailOutcome> {
  const due = await unmailedLines(site.db)
    .select(['l.id', 'l.order_id', sql<Date>`now()::timestamptz(3)`.as('seen_at')])
    .select(sql<boolean>`${dueSince} < now() - interval '3 days'`.as('is_overdue'))
    .where('o.order_no', '=', orderNo)
    .execute();
  const [first] = due;
  const order = first && (await readOrder(site, first.order_id));
  const isLastTry = due.every((line) => line.is_overdue);
  if (!first || !order?.notify_email || !(isLastTry || (await canSendMail(site)))) return 'nothing_to_send';

  const lines = order.lines.filter((line) => due.some(({ id }) => id === line.id));
  const mail = { to: order.notify_email, ...(await composeLetter(site, order, lines)) };

  const failure = await site.gate.run('smtp', () => sendMail(site, mail));
  if (failure === 'busy') return 'busy';
  if (!failure) return noteSent(site, order, lines);

  return inTransaction(site.db, (trx) =>
    failure.isBadAddress || isLastTry
      ? giveUp(trx, order, failure, first.seen_at)
      : noteFailure(trx, failure, earlierFailures + 1),
  );
}

async function noteSent(site: Site, order: ReadOrder, lines: ReadLine[]): Promise<MailOutcome> {
  await inTransaction(site.db, async (trx) => {
    await lockOrder(trx, order.id);
    // A line that was replaced while its mail was leaving is still to be mailed.
    for (const { id, mail_due_at } of lines) {
      await trx
        .updateTable('order_lines')
        .set({ mailed_at: site.now() })
        .where('id', '=', id)
        .where('mail_due_at', 'is not distinct from', mail_due_at)
        .execute();
    }

    const isAllMailed = order.lines.every((line) => !line.delivery || line.mailed_at || lines.includes(line));
    if (isAllMailed) await closeCases(trx, ['mail_given_up'], order.order_no, facts.mailSent());
  });
  await closeRecurringCase(site.db, 'mail_failed', 'smtp', facts.mailWorks());
  return 'sent';
}

async function giveUp(trx: Trx, order: ReadOrder, failure: MailFailure, dueBy: Date): Promise<MailOutcome> {
  const { id, order_no } = order;
  const { reason, isBadAddress } = failure;

  await trx
    .insertInto('refused_mails')
    .values({ order_id: id, refused_at: dueBy })
    .onConflict((clash) => clash.column('order_id').doUpdateSet({ refused_at: dueBy }))
    .execute();
  await recordEvent(
    trx,
    { order_id: id },
    {
      kind: 'delivery',
      outcome: isBadAddress ? 'mail_refused' : 'mail_given_up',
      detail: facts.mailFailed({ reason }),
    },
  );

  const cause = isBadAddress
    ? { en: "the mail server refused the buyer's address", zh: '邮件服务器拒收买家的邮箱地址' }
    : { en: 'three days of trying failed', zh: '连续三天发送失败' };
  await openCase(trx, {
    kind: 'mail_given_up',
    subject: order_no,
    orderId: id,
    reason: {
      en: `The goods of order ${order_no} were not mailed: ${cause.en}. The order's page still shows them. Last problem: ${reason.en}`,
      zh: `订单 ${order_no} 的发货邮件未能送达：${cause.zh}。买家仍可在订单页面查看商品。最近的问题：${reason.zh}`,
    },
    actions: [{ name: 'resend_mail', path: `/orders/${id}/resend-mail` }, DISMISS],
  });
  return 'refused';
}

async function noteFailure(trx: Trx, { reason }: MailFailure, failures: number): Promise<MailOutcome> {
  if (failures >= FAILURES_BEFORE_CASE) {
    await openUnlessDismissed(trx, {
      kind: 'mail_failed',
      subject: 'smtp',
      reason: {
        en: `Buyers' delivery mail is not going out: ${reason.en}. Their order pages still show the goods.`,
        zh: `发货邮件发送失败：${reason.zh}。买家仍可在订单页面查看商品。`,
      },
    });
  }
  return 'failed';
}
