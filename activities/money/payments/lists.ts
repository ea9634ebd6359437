import type { Selectable } from 'kysely';
import { z } from 'zod';
import { orNotFound } from '../../platform/common/errors.js';
import { idParameter, timeParameter } from '../../platform/common/schemas.js';
import { wordFact } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { workflowLink } from '../../platform/outbox/links.js';
import type { Site } from '../../platform/site.js';
import { PAYMENT_OUTCOMES, PAYMENT_STATUSES, type Payment, type PaymentTables, WEBHOOK_STATUSES } from './tables.js';

export const paymentFilter = pageQuery.extend({
  q: z.string().trim().max(200).optional().describe("Our reference, the gateway's id or a transaction hash"),
  status: z.enum(PAYMENT_STATUSES).optional(),
  outcome: z.enum(PAYMENT_OUTCOMES).optional(),
  channel_id: idParameter.optional(),
  buyer_id: idParameter.optional(),
  order_id: idParameter.optional(),
  from: timeParameter.optional(),
  to: timeParameter.optional(),
});

export const webhookFilter = pageQuery.extend({
  status: z.enum(WEBHOOK_STATUSES).optional(),
  channel_id: idParameter.optional(),
  reference: z.string().trim().max(200).optional(),
});

export function paymentsInContext(db: Db) {
  return db
    .selectFrom('payments as p')
    .innerJoin('channels as c', 'c.id', 'p.channel_id')
    .innerJoin('buyers as b', 'b.id', 'p.buyer_id')
    .leftJoin('orders as o', 'o.id', 'p.order_id')
    .selectAll('p')
    .select(['c.name as channel', 'c.gateway', 'b.email as buyer_email', 'o.order_no']);
}

function forOperator<Row extends Payment>(payment: Row) {
  const { problem, problem_fact, review_reason, review_fact } = payment;
  return {
    ...payment,
    coins_due: payment.checkout?.send ?? null,
    problem_zh: problem && wordFact(problem_fact, problem).zh,
    review_reason_zh: review_reason && wordFact(review_fact, review_reason).zh,
  };
}

function withChineseReason<Row extends Selectable<PaymentTables['webhooks']>>(webhook: Row) {
  return { ...webhook, reason_zh: webhook.reason && wordFact(webhook.reason_fact, webhook.reason).zh };
}

export async function listPayments(db: Db, filter: z.output<typeof paymentFilter>) {
  let query = paymentsInContext(db);
  const { q } = filter;
  if (q) {
    query = query.where((eb) =>
      eb.or([
        eb('p.reference', '=', q.toUpperCase()),
        eb('p.gateway_id', '=', q),
        eb('p.tx_hash', '=', q.toLowerCase()),
      ]),
    );
  }
  for (const column of ['status', 'outcome', 'channel_id', 'buyer_id', 'order_id'] as const) {
    const wanted = filter[column];
    if (wanted) query = query.where(`p.${column}`, '=', wanted);
  }
  if (filter.from) query = query.where('p.created_at', '>=', filter.from);
  if (filter.to) query = query.where('p.created_at', '<', filter.to);
  const page = await fetchPage(query, 'p.id', filter);
  return { ...page, items: page.items.map(forOperator) };
}

export async function showPayment(site: Site, id: number) {
  const payment = await paymentsInContext(site.db)
    .where('p.id', '=', id)
    .executeTakeFirstOrThrow(orNotFound('The payment'));
  return { ...forOperator(payment), workflow: workflowLink(site, 'payment', payment.reference) };
}

function webhooksInContext(db: Db) {
  return db
    .selectFrom('webhooks as w')
    .innerJoin('channels as c', 'c.id', 'w.channel_id')
    .selectAll('w')
    .select('c.name as channel');
}

export async function listWebhooks(db: Db, filter: z.output<typeof webhookFilter>) {
  let query = webhooksInContext(db);
  for (const column of ['status', 'channel_id', 'reference'] as const) {
    const wanted = filter[column];
    if (wanted) query = query.where(`w.${column}`, '=', wanted);
  }
  const page = await fetchPage(query, 'w.id', filter);
  return { ...page, items: page.items.map(withChineseReason) };
}

export async function showWebhook({ db, vault }: Site, id: number) {
  const webhook = await webhooksInContext(db).where('w.id', '=', id).executeTakeFirstOrThrow(orNotFound('The webhook'));
  return { ...withChineseReason(webhook), body: vault.open(webhook.sealed_body) };
}
