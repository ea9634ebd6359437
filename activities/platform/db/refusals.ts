import pg from 'pg';
import { Refusal } from '../common/errors.js';

/** The error codes that our SQL functions raise. */
const RAISED: Record<string, [status: number, code: string]> = {
  WS001: [402, 'insufficient_balance'],
  WS002: [409, 'insufficient_stock'],
  WS003: [409, 'idempotency_key_reused'],
};

/** For `.catch(throwAsRefusal)`: turns a rule that the database enforced into the refusal that it stands for. */
export function throwAsRefusal(error: unknown): never {
  if (!(error instanceof pg.DatabaseError)) throw error;
  const raised = RAISED[error.code ?? ''];
  throw raised ? new Refusal(...raised, error.message) : error;
}
