import { sql } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import { both, type StoredFact, verbatim, type Wording, wordFact } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';

const MAX_TIMELINE = 1000;

export interface Moment {
  at: Date;
  kind: string;
  outcome: string;
  detail: string;
  detail_zh: string;
  amount: Money | null;
  line_id: number | null;
  /** Of a ledger transfer: where the money came from, and where it went. */
  accounts: Array<{ account: string; name: string | null }> | null;
}

interface Row extends Omit<Moment, 'detail_zh' | 'accounts'> {
  fact: StoredFact | null;
  made_by: string | null;
}

/** Those who can refund and are not operators. */
const REFUNDERS = new Map([
  ['buyer', '买家'],
  ['supplier', '供应商'],
  ['system', '系统'],
]);

/** Everything that happened to an order, oldest first. */
export async function timelineOf(db: Db, orderId: number): Promise<Moment[]> {
  // What one transaction wrote has one time, so `step` puts it in the order in which it is told.
  const { rows } = await sql<Row>`
    select at, kind, outcome, detail, amount, line_id, fact, made_by from (
      select created_at as at, 1 as step, id, 'order' as kind, 'placed' as outcome, source as detail, amount,
        null::bigint as line_id, null::jsonb as fact, null as made_by
      from orders where id = ${orderId}
      union all
      select t.created_at, 2, t.id, 'ledger', reason, source.account || ' → ' || target.account, target.amount, null, null, null
      from ledger_transfers t
      join ledger_entries source on source.transfer_id = t.id and source.amount < 0
      join ledger_entries target on target.transfer_id = t.id and target.amount > 0
      where order_id = ${orderId}
      union all
      select created_at, 3, id, kind, outcome, detail, null, line_id, fact, null from order_events where order_id = ${orderId}
      union all
      select delivered_at, 4, id, 'delivery', 'delivered', supply, null, id, null, null
      from order_lines where order_id = ${orderId} and delivered_at is not null
      union all
      select created_at, 3, id, 'webhook', 'received', concat_ws(': ', reference, report ->> 'rawStatus'), null, null, null, null
      from webhooks where payment_id in (select id from payments where order_id = ${orderId})
      union all
      select created_at, 5, id, 'refund', 'refunded', reason, amount, line_id, reason_fact, made_by
      from refunds where order_id = ${orderId}
      union all
      select opened_at, 6, id, 'case', 'opened', kind, null, null, null, null from cases where order_id = ${orderId}
      union all
      select closed_at, 7, id, 'case', 'closed', kind, null, null, null, null
      from cases where order_id = ${orderId} and closed_at is not null
    ) moments order by at desc, step desc, id desc limit ${MAX_TIMELINE}`.execute(db);

  const accountsOf = (row: Row) => (row.kind === 'ledger' ? row.detail.split(' → ') : null);
  const names = await namesOf(db, [...new Set(rows.flatMap((row) => accountsOf(row) ?? []))]);

  return rows.reverse().map((row) => {
    const { en, zh } = detailOf(row);
    const accounts = accountsOf(row)?.map((account) => ({ account, name: names.get(account) ?? null })) ?? null;
    return { ...row, detail: en, detail_zh: zh, accounts };
  });
}

function detailOf({ kind, detail, fact, made_by }: Row): Wording {
  if (kind === 'webhook') return both(detail, detail.replace(': ', '，网关状态：'));
  if (!fact && !made_by) return verbatim(detail);

  const { zh } = wordFact(fact, detail);
  return made_by ? both(`${made_by}: ${detail}`, `${REFUNDERS.get(made_by) ?? made_by}：${zh}`) : both(detail, zh);
}

/** Whose each wallet, supplier's account and channel's account is. A guest may have no name. */
export async function namesOf(db: Db, accounts: string[]): Promise<Map<string, string | null>> {
  const { rows } = await sql<{ account: string; name: string | null }>`
    select account, case split_part(account, ':', 1)
      when 'wallet' then (select coalesce(nullif(name, ''), email) from buyers where id = owner_id)
      when 'supplier' then (select name from connections where id = owner_id)
      when 'channel' then (select name from channels where id = owner_id)
    end as name
    from unnest(${accounts}::text[]) account, lateral (select substring(account from ':(\\d+)$')::bigint) as owner (owner_id)
  `.execute(db);
  return new Map(rows.map(({ account, name }) => [account, name]));
}
