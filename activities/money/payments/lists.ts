import { z } from 'zod';
import { orNotFound } from '../../platform/common/errors.js';
import { idParameter, timeParameter } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { workflowLink } from '../../platform/outbox/links.js';
import type { Site } from '../../platform/site.js';
import { PAYMENT_OUTCOMES, PAYMENT_STATUSES, WEBHOOK_STATUSES } from './tables.js';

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

export function listPayments(db: Db, filter: z.output<typeof paymentFilter>) {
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
  return fetchPage(query, 'p.id', filter);
}

export async function showPayment(site: Site, id: number) {
  const payment = await paymentsInContext(site.db)
    .where('p.id', '=', id)
    .executeTakeFirstOrThrow(orNotFound('The payment'));
  return { ...payment, workflow: workflowLink(site, 'payment', payment.reference) };
}

function webhooksInContext(db: Db) {
  return db
    .selectFrom('webhooks as w')
    .innerJoin('channels as c', 'c.id', 'w.channel_id')
    .selectAll('w')
    .select('c.name as channel');
}

export function listWebhooks(db: Db, filter: z.output<typeof webhookFilter>) {
  let query = webhooksInContext(db);
  for (const column of ['status', 'channel_id', 'reference'] as const) {
    const wanted = filter[column];
    if (wanted) query = query.where(`w.${column}`, '=', wanted);
  }
  return fetchPage(query, 'w.id', filter);
}

export async function showWebhook({ db, vault }: Site, id: number) {
  const webhook = await webhooksInContext(db).where('w.id', '=', id).executeTakeFirstOrThrow(orNotFound('The webhook'));
  return { ...webhook, body: vault.open(webhook.sealed_body) };
}
