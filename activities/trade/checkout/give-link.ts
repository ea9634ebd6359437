import { sql } from 'kysely';
import { z } from 'zod';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { emailAddress } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { sendMail } from '../../platform/mail/mailer.js';
import { canSendMail, smtpSettings } from '../../platform/mail/smtp-settings.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { lockOrder, recordEvent } from '../orders/state.js';
import { orderLink } from './access.js';
import { MAIL_WORDS } from './delivery-letter.js';

export const linkRequest = z.strictObject({
  mail: z.boolean().default(false).describe("Also mail it, to the buyer's address"),
  email: emailAddress.optional().describe('Mail it to this address instead'),
});

/** An order's secret link, for an operator to pass on. The timeline says who has had it. */
export async function giveLink(site: Site, orderId: number, request: z.output<typeof linkRequest>, by: string) {
  const { order_no, sealed_link_token, language, email } = await findShopOrder(site.db, orderId);
  const link = orderLink(site, order_no, site.vault.open(sealed_link_token));
  const to = request.mail || request.email ? await requireMailable(site, request.email ?? email) : null;

  await recordEvent(site.db, { order_id: orderId }, { kind: 'operator', outcome: 'link_given', detail: by });
  if (to) {
    const words = MAIL_WORDS[language ?? (await readSettings(site, smtpSettings)).language];
    const failure = await sendMail(site, {
      to,
      subject: words.linkSubject(order_no),
      text: `${words.link}\n${link}\n`,
    });
    if (failure) throw conflict('mail_not_sent', failure.reason);
  }
  return { link, mailed_to: to };
}

/** Has all that an order delivered mailed again. `otherAddress` corrects where this and its later mail goes. */
export async function resendDeliveryMail(site: Site, orderId: number, otherAddress: string | undefined, by: string) {
  const { order_no, email } = await findShopOrder(site.db, orderId);
  const to = await requireMailable(site, otherAddress ?? email);

  await inTransaction(site.db, async (trx) => {
    await lockOrder(trx, orderId);
    await trx
      .updateTable('order_lines')
      .set({ mailed_at: null, mail_due_at: sql`clock_timestamp()` })
      .where('order_id', '=', orderId)
      .where('status', '=', 'delivered')
      .returning('id')
      .executeTakeFirstOrThrow(() =>
        conflict('not_delivered', both('this order has delivered nothing to mail', '该订单尚未发货，没有可发送的内容')),
      );
    await trx.updateTable('orders').set({ notify_email: to }).where('id', '=', orderId).execute();

    await recordEvent(
      trx,
      { order_id: orderId },
      { kind: 'operator', outcome: 'resend_mail', detail: `${by} → ${to}` },
    );
    await tellWorkflow(trx, { workflow: 'deliveryMail', key: order_no, signal: 'orderChanged', order_no });
  });
}

async function findShopOrder(db: Db, orderId: number) {
  const { sealed_link_token, ...order } = await db
    .selectFrom('orders')
    .innerJoin('buyers', 'buyers.id', 'orders.buyer_id')
    .leftJoin('checkouts', 'checkouts.order_id', 'orders.id')
    .select(['order_no', 'sealed_link_token', 'checkouts.language'])
    .select(sql<string | null>`coalesce(notify_email, buyers.email)`.as('email'))
    .where('orders.id', '=', orderId)
    .executeTakeFirstOrThrow(orNotFound('The order'));

  if (!sealed_link_token)
    throw conflict(
      'no_link',
      both('an order placed through the API has no link, and no mail', '通过 API 下的订单没有链接，也不发送邮件'),
    );
  return { ...order, sealed_link_token };
}

async function requireMailable(site: Site, address: string | null): Promise<string> {
  if (!(await canSendMail(site)))
    throw conflict('no_mail_server', both('no mail server is set in the SMTP settings', '尚未设置邮件服务器'));
  if (!address)
    throw conflict('no_email', both('this buyer gave no email; name one in `email`', '买家没有留邮箱，请填写一个'));
  return address;
}
