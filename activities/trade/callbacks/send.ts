import { type InferResult, sql } from 'kysely';
import { z } from 'zod';
import { closeCases } from '../../platform/cases/cases.js';
import { excerpt, parseExactJson } from '../../platform/common/json.js';
import { unixSeconds } from '../../platform/common/time.js';
import { storeFact } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { HttpResult } from '../../platform/http/client.js';
import { CALLBACK_PATH, type Credential, signedHeaders } from '../../platform/protocol/signing.js';
import type { Site } from '../../platform/site.js';
import { type ReadOrder, readOrder } from '../orders/read.js';
import type { CallbackSender } from '../orders/tables.js';
import { fulfillmentOf, peerStatusOf } from '../peers/order-view.js';
import { facts } from './facts.js';

const TIMEOUT_MS = 15_000;

/** Outlasts a wait at the gate and two requests. */
const LEASE_SECONDS = 40;

const MAX_REPLY_BYTES = 64 * 1024;

export type DueCallback = InferResult<ReturnType<typeof pendingCallbacks>>[number];

/** `outdated` was acknowledged, but the order has changed since. `busy` sent nothing. */
type Attempt = { kind: 'acknowledged' | 'outdated' | 'busy' } | { kind: 'failed'; problem: string };

export function pendingCallbacks(db: Db, sender: CallbackSender) {
  return db
    .selectFrom('callbacks')
    .innerJoin('orders', 'orders.id', 'callbacks.order_id')
    .leftJoin('credentials', (join) =>
      join
        .onRef('credentials.buyer_id', '=', 'orders.buyer_id')
        .on(sql<boolean>`credentials.status = 'approved' and is_active`),
    )
    .select(['order_id', 'order_no', 'orders.buyer_id', 'sender', 'revision', 'attempts', 'api_key', 'sealed_secret'])
    .where('callbacks.status', '=', sql.lit('pending'))
    .where('sender', '=', sender);
}

/** Sends the order's state as it is now, freshly signed, and records the answer. */
export async function attemptCallback(site: Site, due: DueCallback): Promise<Attempt> {
  if (!(await takeLease(site.db, due))) return { kind: 'busy' };

  const order = await readOrder(site, due.order_id);
  if (!order) throw new Error(`order ${due.order_no} has no lines`);

  const { api_key: apiKey, sealed_secret: secret } = due;
  const result: HttpResult | 'busy' =
    apiKey && secret
      ? await site.gate.run(`callback:${order.buyer_id}`, () =>
          site.metrics.timeCallback(() => tell(site, order, { apiKey, apiSecret: site.vault.open(secret) })),
        )
      : { kind: 'not_sent', reason: "the buyer's credential is switched off" };
  if (result === 'busy') {
    await site.db.updateTable('callbacks').set({ sending_until: null }).where('order_id', '=', order.id).execute();
    return { kind: 'busy' };
  }

  const problem = problemWith(result);
  const isCurrent = await recordAnswer(site, due, order.status, problem);
  if (problem) {
    site.log.warn({ order_no: due.order_no, reason: problem }, 'a callback failed');
    return { kind: 'failed', problem };
  }

  if (due.revision > 1) await closeCases(site.db, ['callback_given_up'], due.order_no, facts.acknowledged());
  return { kind: isCurrent ? 'acknowledged' : 'outdated' };
}

/** Fails while another request is out, or if the callback has been settled or handed on since it was read. */
async function takeLease(db: Db, { order_id, sender }: DueCallback): Promise<boolean> {
  const { numAffectedRows } = await sql`
    update callbacks set sending_until = now() + ${LEASE_SECONDS}::int * interval '1 second'
    where order_id = ${order_id} and status = 'pending' and sender = ${sender}
      and (sending_until is null or sending_until < now())`.execute(db);
  return Boolean(numAffectedRows);
}

/** One statement, and so one commit. Returns whether the answer was about the order's latest state. */
async function recordAnswer(site: Site, due: DueCallback, status: string, problem: string | undefined) {
  const fact = problem ? facts.not_told({ status, problem }) : facts.told({ status });
  const isCurrent = sql`(revision = ${due.revision} and status = 'pending')`;

  const { rows } = await sql<{ revision: number }>`
    with noted as (
      insert into order_events (order_id, kind, outcome, detail, fact)
      values (${due.order_id}, 'callback_out', ${problem ? 'failed' : 'acknowledged'}, ${fact.en}, ${storeFact(fact)})
    )
    update callbacks set sending_until = null, last_error = ${problem ?? null}, updated_at = ${site.now()},
      attempts = attempts + ${isCurrent}::int,
      status = case when ${isCurrent} and ${!problem} then 'acknowledged' else status end
    where order_id = ${due.order_id} returning revision`.execute(site.db);
  return rows[0]?.revision === due.revision;
}

/** Real integrators drop goods that come with a refund status, so one that may lack them is first told of the delivery. */
async function tell(site: Site, order: ReadOrder, credential: Credential): Promise<HttpResult> {
  const status = await peerStatusOf(site, order);
  if (status === 'partially_refunded' && !(await hasAcknowledgedAny(site, order))) {
    const result = await post(site, order, 'delivered', credential);
    if (problemWith(result)) return result;
  }
  return post(site, order, status, credential);
}

/** An order that is still being bought is not called back, so its first callback is the one with the goods. */
async function hasAcknowledgedAny({ db }: Site, order: ReadOrder): Promise<boolean> {
  const event = await db
    .selectFrom('order_events')
    .select('id')
    .where((row) => row.and({ order_id: order.id, kind: 'callback_out', outcome: 'acknowledged' }))
    .executeTakeFirst();
  return event !== undefined;
}

function post(site: Site, order: ReadOrder, status: ReadOrder['status'], credential: Credential): Promise<HttpResult> {
  const now = site.now();
  const body = JSON.stringify({
    event: status === 'delivered' || status === 'completed' ? 'order.fulfilled' : 'order.status_changed',
    order_id: order.id,
    order_no: order.order_no,
    downstream_order_no: order.downstream_order_no ?? '',
    status,
    amount: order.amount,
    refunded_amount: order.refunded_amount,
    currency: order.currency,
    fulfillment: fulfillmentOf(order),
    timestamp: unixSeconds(now),
  });

  return site.http.send({
    method: 'POST',
    url: order.callback_url ?? '',
    urlFrom: 'stranger',
    headers: signedHeaders(credential, { method: 'POST', path: CALLBACK_PATH, body }, now),
    body,
    timeoutMs: TIMEOUT_MS,
    maxBytes: MAX_REPLY_BYTES,
  });
}

const acknowledgement = z.object({ ok: z.literal(true) });

/** The receiver's own words are left out: they may quote the cards back. */
function problemWith(result: HttpResult): string | undefined {
  if (result.kind !== 'reply') return excerpt(result.reason);
  if (result.status !== 200) return `the receiver answered HTTP ${result.status}`;
  return acknowledgement.safeParse(parseExactJson(result.body)).success
    ? undefined
    : 'the receiver did not answer ok: true';
}
