import { sql } from 'kysely';
import pLimit from 'p-limit';
import { messageOf } from '../../platform/common/errors.js';
import { CALLS_AT_ONCE } from '../../platform/http/gate.js';
import type { Site } from '../../platform/site.js';
import { attemptCallback, type DueCallback, pendingCallbacks } from './send.js';

// A callback's first attempt is made by a workflow that is running anyway. Only one that fails gets its own.

const BATCH_SIZE = 200;

/** No callback of a batch begins later than this, so that the step ends within its minute. */
const BATCH_MS = 4000;

export type CallbackResult =
  { kind: 'settled' } | { kind: 'busy' } | { kind: 'failed'; attempts: number; revision: number; problem: string };

export interface BatchResult {
  /** Order numbers. */
  acknowledged: string[];
  failed: string[];
  /** `now` if more are due, and `later` if some must wait for requests that are still out. */
  next: 'none' | 'now' | 'later';
}

/** For an order's own `callback` workflow. */
export async function sendCallback(site: Site, orderNo: string): Promise<CallbackResult> {
  const due = await pendingCallbacks(site.db, 'callback').where('order_no', '=', orderNo).executeTakeFirst();
  if (!due) return { kind: 'settled' };

  const attempt = await attemptCallback(site, due);
  if (attempt.kind === 'failed') return { ...attempt, attempts: due.attempts + 1, revision: due.revision };
  return { kind: attempt.kind === 'busy' ? 'busy' : 'settled' };
}

/** For `buyerCallbacks`: the oldest that are due, a few at a time. */
export async function sendBuyerCallbacks(site: Site, buyerId: string): Promise<BatchResult> {
  const batch = await pendingCallbacks(site.db, 'buyerCallbacks')
    .where('sender_key', '=', buyerId)
    .where('due_at', '<=', sql<Date>`now()`)
    .orderBy('due_at')
    .limit(BATCH_SIZE)
    .execute();

  const deadline = performance.now() + BATCH_MS;
  const limit = pLimit(CALLS_AT_ONCE);
  const sending = batch.map((due) => limit(() => (performance.now() < deadline ? attemptOnce(site, due) : 'left')));

  const outcomes = await Promise.all(sending);

  const ordersThatWere = (outcome: string) =>
    batch.filter((_, at) => outcomes[at] === outcome).map((due) => due.order_no);
  return {
    acknowledged: ordersThatWere('acknowledged'),
    failed: ordersThatWere('failed'),
    next: whatFollows(outcomes, batch.length === BATCH_SIZE),
  };
}

function whatFollows(outcomes: string[], wasFull: boolean): BatchResult['next'] {
  if (outcomes.includes('busy')) return 'later';
  return wasFull || outcomes.includes('left') ? 'now' : 'none';
}

/** For a procurement's last step. It leaves nothing pending in its own name. */
export async function sendDeliveryCallback(site: Site, lineNo: string): Promise<string> {
  const due = await pendingCallbacks(site.db, 'procurement').where('sender_key', '=', lineNo).executeTakeFirst();
  if (!due) return 'none_due';

  const outcome = await attemptOnce(site, due);
  if (outcome === 'busy' || outcome === 'outdated')
    await handOver(site, due, 'buyerCallbacks', String(due.buyer_id), 0);
  return outcome;
}

/** An order that cannot even be read counts as failed, so that it does not hold up the others. */
async function attemptOnce(site: Site, due: DueCallback) {
  const { kind } = await attemptCallback(site, due).catch((error) => {
    site.log.warn({ order_no: due.order_no, reason: messageOf(error) }, 'a callback could not be made');
    return { kind: 'failed' as const };
  });

  // Three seconds is the first of the `callback` workflow's waits.
  if (kind === 'failed') await handOver(site, due, 'callback', due.order_no, 3);
  return kind;
}

async function handOver({ db }: Site, due: DueCallback, sender: string, key: string, afterSeconds: number) {
  await sql`
    with handed as (
      update callbacks set sender = ${sender}, sender_key = ${key}
      where order_id = ${due.order_id} and status = 'pending' and sender = ${due.sender}
      returning sender, sender_key
    )
    insert into outbox (workflow, key, signal, order_no, counterparty, available_at)
    select sender, sender_key, 'orderChanged', ${due.order_no}, ${`buyer ${due.buyer_id}`},
      now() + ${afterSeconds}::int * interval '1 second'
    from handed`.execute(db);
}
