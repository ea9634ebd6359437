import Big from 'big.js';
import { z } from 'zod';
import { rule } from '../../platform/common/issues.js';
import { toMoney } from '../../platform/common/money.js';
import { idempotencyKey, reason } from '../../platform/common/schemas.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import { balanceOf, postTransfer, type Transfer, walletOf } from '../../platform/ledger/ledger.js';
import { readBuyer } from './accounts.js';

export const adjustment = z.strictObject({
  amount: z
    .string()
    .regex(/^-?\d{1,12}(\.\d{1,2})?$/, {
      error: rule(
        'must be an amount in quotes with at most two decimals, such as "9.90" or "-9.90"',
        '必须是最多两位小数的金额，如 9.90 或 -9.90',
      ),
      abort: true,
    })
    .refine((amount) => !new Big(amount).eq(0), rule('must not be zero', '不能为零'))
    .describe('A negative amount takes money out'),
  reason,
  idempotency_key: idempotencyKey,
});

/** What buyers see. The memo is left out: it is an operator's note, and may name a supplier. */
export const statementEntry = z.object({
  id: z.int(),
  amount: z.string().describe('Negative when money left the wallet'),
  balance_after: z.string(),
  reason: z.string().describe('A short code, such as `refund` or `adjustment`'),
  order_no: z.string().nullable(),
  created_at: z.date(),
});

export const fullStatementEntry = statementEntry.extend({ order_id: z.int().nullable(), memo: z.string().nullable() });

export async function readStatement(db: Db, buyerId: number, page: PageQuery) {
  await readBuyer(db, buyerId);
  const entries = db
    .selectFrom('ledger_entries as entry')
    .innerJoin('ledger_transfers as transfer', 'transfer.id', 'entry.transfer_id')
    .leftJoin('orders', 'orders.id', 'transfer.order_id')
    .select(['entry.id', 'entry.amount', 'balance_after', 'transfer.reason', 'transfer.memo', 'transfer.created_at'])
    .select(['transfer.order_id', 'orders.order_no'])
    .where('account', '=', walletOf(buyerId))
    .$narrowType<{ balance_after: string }>();
  return fetchPage(entries, 'entry.id', page);
}

/** Posts a transfer that rests on an operator's word, and remembers whose. Returns false for a repeat. */
export async function postOperatorTransfer(trx: Trx, transfer: Transfer, by: string): Promise<boolean> {
  if (!(await postTransfer(trx, transfer))) return false;
  await trx.insertInto('transfer_authors').values({ transfer_key: transfer.key, username: by }).execute();
  return true;
}

export async function adjustWallet(db: Db, buyerId: number, request: z.output<typeof adjustment>, by: string) {
  await readBuyer(db, buyerId);
  const amount = new Big(request.amount);
  const wallet = walletOf(buyerId);

  const transfer: Transfer = {
    key: `adjustment:${buyerId}:${request.idempotency_key}`,
    from: amount.gt(0) ? 'adjustments' : wallet,
    to: amount.gt(0) ? wallet : 'adjustments',
    amount: toMoney(amount.abs()),
    reason: 'adjustment',
    memo: request.reason,
  };
  await inTransaction(db, (trx) => postOperatorTransfer(trx, transfer, by));
  return { balance: await balanceOf(db, buyerId) };
}
