import pg from 'pg';
import { Refusal } from '../common/errors.js';
import { both } from '../common/wording.js';

/** The error codes that our SQL functions raise. */
const RAISED: Record<string, [status: number, code: string, chinese: string]> = {
  WS001: [402, 'insufficient_balance', '钱包余额不足'],
  WS002: [409, 'insufficient_stock', '库存不足'],
  WS003: [409, 'idempotency_key_reused', '该操作已经以其他内容执行过'],
};

/** For `.catch(throwAsRefusal)`: turns a rule that the database enforced into the refusal that it stands for. */
export function throwAsRefusal(error: unknown): never {
  if (!(error instanceof pg.DatabaseError)) throw error;
  const raised = RAISED[error.code ?? ''];
  if (!raised) throw error;

  const [status, code, chinese] = raised;
  throw new Refusal(status, code, both(error.message, chinese));
}
