import { type Generated, sql } from 'kysely';
import type { Money } from '../common/money.js';
import type { Db } from '../db/database.js';
import { throwAsRefusal } from '../db/refusals.js';

export interface LedgerTables {
  wallets: { buyer_id: number; balance: Money };
  ledger_transfers: {
    id: Generated<number>;
    key: string;
    reason: string;
    order_id: number | null;
    memo: string | null;
    created_at: Generated<Date>;
  };
  ledger_entries: {
    id: Generated<number>;
    transfer_id: number;
    account: Account;
    amount: Money;
    balance_after: Money | null;
  };
}

declare module '../db/schema.js' {
  interface Tables extends LedgerTables {}
}

/** All in the site's currency. Money that enters from outside leaves its account negative. */
export type Account =
  | `wallet:${number}`
  | `supplier:${number}`
  | `channel:${number}`
  | 'sales'
  | 'purchases'
  | 'write_offs'
  | 'adjustments'
  | 'fees'
  | 'discounts'
  | 'discounted_sales'
  | 'gift_cards'
  | 'imported'
  | 'orders_held'
  | 'payouts_held';

export const walletOf = (buyerId: number): Account => `wallet:${buyerId}`;

export interface Transfer {
  /** One key moves money once. */
  key: string;
  from: Account;
  to: Account;
  amount: Money;
  /** A short code that statements show, such as `refund`. */
  reason: string;
  orderId?: number | null;
  memo?: string;
}

/**
 * Posts a transfer; call it in the transaction of the fact that it belongs to. Returns false for a repeat or for zero.
 * Refuses with `insufficient_balance` rather than take a wallet below zero.
 */
export async function postTransfer(trx: Db, transfer: Transfer): Promise<boolean> {
  const { key, from, to, amount, reason, orderId = null, memo = null } = transfer;
  const { rows } = await sql<{ posted: boolean }>`
    select post_transfer(${key}, ${from}, ${to}, ${amount}, ${reason}, ${orderId}, ${memo}) as posted`
    .execute(trx)
    .catch(throwAsRefusal);
  return rows[0]?.posted === true;
}

export async function balanceOf(db: Db, buyerId: number): Promise<Money> {
  const wallet = await db
    .selectFrom('wallets')
    .select('balance')
    .where('buyer_id', '=', buyerId)
    .executeTakeFirstOrThrow();
  return wallet.balance;
}
