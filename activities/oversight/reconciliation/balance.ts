import Big from 'big.js';
import { sql } from 'kysely';
import type { Amount } from '../../money/gateways/gateway.js';
import { closeRecurringCase } from '../../platform/cases/recurring.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import { DISCREPANCY_CASE, facts, subjectOf } from './cases.js';
import { type Comparison, compared } from './comparison.js';
import type { BalanceAccount } from './tables.js';

/** By how much our records say that a balance has changed, ever. The bounds differ by what is in flight. */
export interface Bounds {
  low: string;
  high: string;
}

export interface Reading {
  account: BalanceAccount;
  balance: Amount;
  /** Our records from just before and just after the balance was read. */
  books: [Bounds, Bounds];
}

interface Range {
  low: Big;
  high: Big;
}

const FIRST = {
  en: 'This is the first reading. Later runs compare with it.',
  zh: '这是首次读取余额，之后的对账将以此为基准。',
};
const MORE = {
  en: 'The balance is higher than our records explain. It is taken for a top-up.',
  zh: '余额高于我方记录，视为一笔充值。',
};
const OFF = {
  en: 'Record any top-up or withdrawal that explains this, or dismiss the case to accept the balance.',
  zh: '请登记可解释差额的充值或提现，或忽略此事项以接受当前余额。',
};

const larger = (a: Big, b: Big) => (a.gt(b) ? a : b);
const smaller = (a: Big, b: Big) => (a.lt(b) ? a : b);
const inWords = (amount: Big) => (amount.round(2).eq(amount) ? amount.toFixed(2) : amount.toFixed());

/** A balance less all that our records explain is its baseline, which should be the same at every reading. */
export function compareBalance(db: Db, { account, balance, books: [before, after] }: Reading): Promise<Comparison> {
  return inTransaction(db, async (trx) => {
    await lockName(trx, `balance:${account}`);

    const rest = new Big(balance.amount).minus(await movedByOperators(trx, account));
    const seen = {
      low: rest.minus(larger(new Big(before.high), new Big(after.high))),
      high: rest.minus(smaller(new Big(before.low), new Big(after.low))),
    };
    const keep = (range: Range) => keepBaseline(trx, account, balance.currency, range);
    const theirs = `${inWords(new Big(balance.amount))} ${balance.currency}`;

    const baseline = await currentBaseline(trx, account, balance.currency);
    if (!baseline) {
      await keep(seen);
      return { aspect: 'balance', verdict: 'unchecked', ours: null, theirs, note: FIRST };
    }

    const gap = gapBetween(baseline, seen);
    const ours = `${inWords(new Big(balance.amount).minus(gap))} ${balance.currency}`;
    if (gap.eq(0)) {
      await keep({ low: larger(baseline.low, seen.low), high: smaller(baseline.high, seen.high) });
      return compared('balance', ours, theirs, true);
    }

    // A top-up must not close the case of a shortfall that nobody has explained.
    if (gap.gt(0) && !(await hasOpenCase(trx, account))) {
      await keep(seen);
      return { aspect: 'balance', verdict: 'noted', ours, theirs, note: MORE };
    }
    await keep(baseline);
    return compared('balance', ours, theirs, false, { note: OFF, gist: gap.toFixed() });
  });
}

function gapBetween(baseline: Range, seen: Range): Big {
  if (seen.high.lt(baseline.low)) return seen.high.minus(baseline.low);
  return seen.low.gt(baseline.high) ? seen.low.minus(baseline.high) : new Big(0);
}

/** Dismissing a balance's case accepts the gap that it showed, and no more. */
async function currentBaseline(trx: Trx, account: BalanceAccount, currency: string): Promise<Range | undefined> {
  const subject = subjectOf(account, 'balance');
  const dismissal = await trx
    .selectFrom('dismissals')
    .select('details')
    .where((row) => row.and({ kind: DISCREPANCY_CASE, subject }))
    .executeTakeFirst();
  if (dismissal) await closeRecurringCase(trx, DISCREPANCY_CASE, subject, facts.balance_accepted());

  const stored = await trx
    .selectFrom('balance_baselines')
    .selectAll()
    .where((row) => row.and({ account, currency }))
    .executeTakeFirst();
  const accepted = String(dismissal?.details.gist ?? 0);
  return stored && { low: new Big(stored.low).plus(accepted), high: new Big(stored.high).plus(accepted) };
}

async function keepBaseline(trx: Trx, account: BalanceAccount, currency: string, { low, high }: Range) {
  const values = { currency, low: low.toFixed(), high: high.toFixed() };
  await trx
    .insertInto('balance_baselines')
    .values({ account, ...values })
    .onConflict((conflict) => conflict.column('account').doUpdateSet(values))
    .execute();
}

async function movedByOperators(trx: Trx, account: BalanceAccount): Promise<string> {
  const { total } = await trx
    .selectFrom('balance_movements')
    .select(sql<string>`coalesce(sum(amount), 0)`.as('total'))
    .where('account', '=', account)
    .executeTakeFirstOrThrow();
  return total;
}

async function hasOpenCase(trx: Trx, account: BalanceAccount): Promise<boolean> {
  const open = await trx
    .selectFrom('cases')
    .select('id')
    .where((row) => row.and({ kind: DISCREPANCY_CASE, subject: subjectOf(account, 'balance'), status: 'open' }))
    .executeTakeFirst();
  return open !== undefined;
}
