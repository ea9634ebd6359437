import { sql } from 'kysely';
import type { Db } from '../../platform/db/database.js';
import type { Connection } from './tables.js';

// Each request adds one interval to the connection's `paced_until`, so the budget is shared by all workers.
// A burst and the steady rate together stay within `requests_per_minute` over any sixty seconds.
function budgetOf({ requests_per_minute }: Connection) {
  const burst = Math.ceil(requests_per_minute / 6);
  const intervalMs = 60_000 / (requests_per_minute - burst + 1);
  return { intervalMs, allowanceMs: (burst - 1) * intervalMs };
}

const milliseconds = (count: number) => sql`${count}::float * interval '1 ms'`;
const debtMs = sql<number>`(extract(epoch from greatest(paced_until - clock_timestamp(), '0')) * 1000)::float`;

/** How long a 429 still keeps us away. */
export function blockedForMs(connection: Connection, now: Date): number {
  return Math.max(0, connection.blocked_until.getTime() - now.getTime());
}

/** For purchases and cancellations, which queue: books the next free turn and returns how long until it comes. */
export async function bookTurn(db: Db, connection: Connection): Promise<number> {
  if (connection.requests_per_minute === 0) return 0;
  const { intervalMs, allowanceMs } = budgetOf(connection);

  const booked = await addRequest(db, connection.id, intervalMs).returning(debtMs.as('debt')).executeTakeFirstOrThrow();
  return Math.max(0, Math.floor(booked.debt - intervalMs - allowanceMs));
}

/** For sync and reconciliation, which leave half of the burst to purchases: takes a turn now, or returns how long to wait. */
export async function takeSpareTurn(db: Db, connection: Connection): Promise<number> {
  if (connection.requests_per_minute === 0) return 0;
  const { intervalMs, allowanceMs } = budgetOf(connection);

  const taken = await addRequest(db, connection.id, intervalMs)
    .where(debtMs, '<=', allowanceMs / 2)
    .executeTakeFirst();
  if (taken.numUpdatedRows > 0) return 0;

  const { debt } = await db
    .selectFrom('connections')
    .select(debtMs.as('debt'))
    .where('id', '=', connection.id)
    .executeTakeFirstOrThrow();
  return Math.ceil(Math.max(debt - allowanceMs / 2, 0) + intervalMs * Math.random()) + 1;
}

/** After a rush, the rest of its first polls join the routine queue, or they would delay later purchases for hours. */
const LONGEST_URGENT_QUEUE_MS = 120_000;

export interface PollTurn {
  /** For a new purchase, or after news from the supplier. It does not wait behind the polls of a backlog. */
  isUrgent: boolean;
  /** The caller has slept until the moment that it was given. */
  hasBooked: boolean;
}

/**
 * For polls, of which thousands may be due: takes a turn now, or books a moment of its own and returns how long until
 * then. A booking takes nothing from the budget, so it delays no purchase. If purchases have used the budget up when the
 * moment comes, the poll books again.
 */
export async function takePollTurn(db: Db, connection: Connection, { isUrgent, hasBooked }: PollTurn): Promise<number> {
  if (connection.requests_per_minute === 0) return 0;
  const { intervalMs, allowanceMs } = budgetOf(connection);
  const isQueueShort = connection.urgent_polls_until.getTime() - Date.now() < LONGEST_URGENT_QUEUE_MS;
  const queue = isUrgent && isQueueShort ? 'urgent_polls_until' : 'routine_polls_until';

  // A booked poll may dig a little deeper than a sync, which would otherwise take every spare turn first.
  const spareMs = allowanceMs / 2;
  const taken = await addRequest(db, connection.id, intervalMs)
    .where(debtMs, '<=', hasBooked ? Math.min(spareMs + 2 * intervalMs, allowanceMs) : spareMs)
    .where(
      sql<boolean>`blocked_until <= clock_timestamp() and (${hasBooked} or ${sql.ref(queue)} <= clock_timestamp())`,
    )
    .executeTakeFirst();
  if (taken.numUpdatedRows > 0) return 0;

  // Each queue moves at half of the steady rate.
  const spacingMs = 2 * intervalMs;
  const moment = sql`greatest(${sql.ref(queue)}, paced_until - ${milliseconds(spareMs)}, blocked_until, clock_timestamp())`;
  const { endsInMs } = await db
    .updateTable('connections')
    .set(queue, sql`${moment} + ${milliseconds(spacingMs)}`)
    .where('id', '=', connection.id)
    .returning(sql<number>`(extract(epoch from ${sql.ref(queue)} - clock_timestamp()) * 1000)::float`.as('endsInMs'))
    .executeTakeFirstOrThrow();
  return Math.max(1, Math.ceil(endsInMs - spacingMs));
}

export async function blockConnection(db: Db, connectionId: number, until: Date): Promise<void> {
  await db.updateTable('connections').set({ blocked_until: until }).where('id', '=', connectionId).execute();
}

function addRequest(db: Db, connectionId: number, intervalMs: number) {
  return db
    .updateTable('connections')
    .set({ paced_until: sql`greatest(paced_until, clock_timestamp()) + ${milliseconds(intervalMs)}` })
    .where('id', '=', connectionId);
}
