import Big from 'big.js';
import { sql } from 'kysely';
import { type Money, toMoney } from '../../platform/common/money.js';
import type { Trx } from '../../platform/db/database.js';
import type { Account, Transfer } from '../../platform/ledger/ledger.js';
import { continueIds, insertRows, type NewRow } from './bulk.js';

/** Posts transfers in bulk, under their old dates, to a ledger that is empty and that nobody else is writing. */
export class OpeningLedger {
  readonly #balances = new Map<Account, Big>();
  readonly #transfers: NewRow<'ledger_transfers'>[] = [];
  readonly #entries: NewRow<'ledger_entries'>[] = [];
  #lastId = 0;

  constructor(private readonly trx: Trx) {}

  /** A negative amount moves the other way. */
  post({ key, from, to, amount, reason, orderId, memo }: Transfer, at: Date): void {
    const change = new Big(amount);
    if (change.eq(0)) return;

    const id = ++this.#lastId;
    this.#transfers.push({ id, key, reason, order_id: orderId ?? null, memo: memo || null, created_at: at });
    this.#enter(id, from, change.neg());
    this.#enter(id, to, change);
  }

  balanceOf(wallet: Account): Money {
    return toMoney(this.#balances.get(wallet) ?? '0');
  }

  async flush(): Promise<void> {
    const [transfers, entries] = [this.#transfers.splice(0), this.#entries.splice(0)];
    await insertRows(this.trx, 'ledger_transfers', transfers);
    await insertRows(this.trx, 'ledger_entries', entries);
  }

  /** Gives the wallets their balances. From here on, money moves by `postTransfer`. */
  async finish(): Promise<void> {
    await this.flush();
    await continueIds(this.trx, 'ledger_transfers');

    const wallets = [...this.#balances].map(([wallet, balance]) => ({
      buyer_id: Number(wallet.slice('wallet:'.length)),
      balance: toMoney(balance),
    }));
    await sql`
      update wallets set balance = opening.balance
      from json_populate_recordset(null::wallets, ${JSON.stringify(wallets)}::json) opening
      where wallets.buyer_id = opening.buyer_id`.execute(this.trx);
  }

  #enter(transfer_id: number, account: Account, change: Big): void {
    const balance = account.startsWith('wallet:') ? change.plus(this.#balances.get(account) ?? 0) : null;
    if (balance) this.#balances.set(account, balance);
    this.#entries.push({ transfer_id, account, amount: toMoney(change), balance_after: balance && toMoney(balance) });
  }
}
