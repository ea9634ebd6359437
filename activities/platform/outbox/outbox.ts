import { type Expression, type Generated, type Insertable, sql } from 'kysely';
import type { Db } from '../db/database.js';

export interface OutboxTables {
  outbox: {
    id: Generated<number>;
    /** The workflow's type. Its id is `<workflow>-<key>`, and the key is its only argument. */
    workflow: string;
    key: string;
    /** A signal carries no facts: it names what happened, and the workflow looks. With none, the row only starts it. */
    signal: string | null;
    /** These two become search attributes. */
    order_no: string | null;
    counterparty: string | null;
    attempts: Generated<number>;
    last_error: string | null;
    available_at: Generated<Date>;
    created_at: Generated<Date>;
  };
}

declare module '../db/schema.js' {
  interface Tables extends OutboxTables {}
}

export type WorkflowMessage = Pick<
  Insertable<OutboxTables['outbox']>,
  'workflow' | 'key' | 'signal' | 'order_no' | 'counterparty'
>;

/** Call it in the transaction that writes the facts, so that both are stored or neither is. */
export async function tellWorkflow(trx: Db, message: WorkflowMessage): Promise<void> {
  await trx.insertInto('outbox').values(message).execute();
}

/** Work that ought to have a running workflow, which the sweep starts if it has none. */
export interface OpenWork {
  workflow: string;
  find(db: Db): Expression<{ key: string; order_no: string | null }>;
}

export function workflowIdOf(workflow: string, key: string): string {
  return `${workflow}-${key}`;
}

/** A row that was put off on purpose counts from when it comes due. */
export function outboxBacklog(db: Db): Promise<{ waiting: number; lag_seconds: number }> {
  const waitingSince = sql<Date>`case when attempts > 0 then created_at else available_at end`;
  return db
    .selectFrom('outbox')
    .select([
      sql<number>`count(*)`.as('waiting'),
      sql<number>`coalesce(extract(epoch from now() - min(${waitingSince})), 0)::float`.as('lag_seconds'),
    ])
    .where(waitingSince, '<=', sql<Date>`now()`)
    .executeTakeFirstOrThrow();
}
