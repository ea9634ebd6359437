import Big from 'big.js';
import { z } from 'zod';
import { badRequest, conflict } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { id, idempotencyKey, idParameter, reason } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { requireCounterparties } from './requests.js';
import type { BalanceAccount } from './tables.js';

export const movementRequest = z.strictObject({
  connection_id: id.optional(),
  channel_id: id.optional(),
  amount: z
    .string()
    .regex(/^-?\d{1,20}(\.\d{1,18})?$/, {
      error: rule('must be a decimal in quotes, such as "-7.25"', '须为数字，例如 -7.25'),
      abort: true,
    })
    .refine((amount) => !new Big(amount).eq(0), rule('must not be zero', '不能为零'))
    .describe("In the balance's own currency. A top-up is positive, a withdrawal negative."),
  note: reason,
  idempotency_key: idempotencyKey,
});

export const movementFilter = pageQuery.extend({
  connection_id: idParameter.optional(),
  channel_id: idParameter.optional(),
});

function accountOf({ connection_id, channel_id }: { connection_id?: number; channel_id?: number }): BalanceAccount {
  if (connection_id && !channel_id) return `supplier:${connection_id}`;
  if (channel_id && !connection_id) return `channel:${channel_id}`;
  throw badRequest(both('give either connection_id or channel_id', '请指定一个供应商或一个支付渠道'));
}

/** Tells the balance check of money that was moved outside this site. The ledger is not touched. */
export async function recordMovement(db: Db, request: z.output<typeof movementRequest>, recorded_by: string) {
  const { amount, note, idempotency_key: request_key } = request;
  const account = accountOf(request);
  await requireCounterparties(db, request);

  const stored = await db
    .insertInto('balance_movements')
    .values({ request_key, account, amount, note, recorded_by })
    .onConflict((clash) => clash.column('request_key').doUpdateSet({ request_key }))
    .returningAll()
    .executeTakeFirstOrThrow();
  if (stored.account !== account || !new Big(stored.amount).eq(amount)) {
    throw conflict(
      'idempotency_key_reused',
      both('this idempotency key was already used for a different movement', '这个请求已用于登记另一笔变动'),
    );
  }
  return stored;
}

export function listMovements(db: Db, filter: z.output<typeof movementFilter>) {
  const all = db.selectFrom('balance_movements').selectAll();
  const isFiltered = filter.connection_id ?? filter.channel_id;
  return fetchPage(isFiltered ? all.where('account', '=', accountOf(filter)) : all, 'id', filter);
}
