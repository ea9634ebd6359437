import { sql } from 'kysely';
import type { Db } from '../../platform/db/database.js';
import { remainingIn } from './settle.js';
import type { Part, Run } from './tables.js';

/** All that a workflow's history learns of a part. */
export interface PartState extends Pick<Part, 'id' | 'scope' | 'total'> {
  remaining: number;
  waitMs: number;
}

export function stateOfPart(part: Part, status: Run['status'], waitMs = 0): PartState {
  const remaining = status === 'running' ? remainingIn(part) : 0;
  return { id: part.id, scope: part.scope, total: part.total, remaining, waitMs };
}

export async function partState(db: Db, partId: number, waitMs?: number): Promise<PartState> {
  const part = await db
    .selectFrom('reconciliation_parts')
    .selectAll()
    .select(sql<Run['status']>`(select status from reconciliations where id = run_id)`.as('status'))
    .where('id', '=', partId)
    .executeTakeFirstOrThrow();
  return stateOfPart(part, part.status, waitMs);
}
