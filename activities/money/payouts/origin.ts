import Big from 'big.js';
import { type RawBuilder, sql } from 'kysely';
import { z } from 'zod';
import type { Role } from '../../people/operators/tables.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import type { Db } from '../../platform/db/database.js';
import { walletOf } from '../../platform/ledger/ledger.js';

// One person's word must not become coins. This file lists what is trusted, so a new way of filling or entering a
// wallet needs an owner until it is added here.

const MAX_ACCESS_SHOWN = 20;

/** Operators' actions on a buyer or a guest's order that give no way in. Those that move money show in the ledger. */
const HARMLESS_ACTIONS = [
  'POST /buyers/:id/wallet/adjustments',
  'POST /orders/:id/cancel',
  'POST /orders/:id/resend-callback',
];

/** A debit with one of these reasons takes back the credit named beside it. */
const TAKES_BACK: Record<string, string> = { adjustment: 'adjustment', payment_shortfall_repaid: 'payment_shortfall' };

const source = z.object({
  reason: z.string().describe("As in the wallet's statement, such as `payment` or `adjustment`"),
  amount: z.string(),
  needs_owner: z.boolean().describe('Neither a gateway nor an owner stands behind this money'),
  by: z.string().nullable().describe('The operator who put it there, if that is known'),
  memo: z.string().nullable().describe('Of the latest such credit'),
});

export const payoutOrigin = z.object({
  owner_reasons: z
    .array(z.enum(['unbacked_money', 'operator_access', 'operator_request', 'guest_link']))
    .describe('Why only an owner may approve. Empty if any operator may.'),
  sources: z.array(source).describe("The credits that the payout draws on. Empty for the shop's own money."),
  access: z
    .array(z.object({ action: z.string(), by: z.string(), at: z.string() }))
    .describe('What operators did that could let them act as the buyer, as the audit log names it'),
});

export type PayoutOrigin = z.output<typeof payoutOrigin>;

export type Source = z.output<typeof source>;

/** A credit, or a debit that takes one back. `before` is what the wallet held just then. */
export interface Movement extends Source {
  before: Money;
}

/** Says where `total` of a wallet came from, and whether it needs an owner. */
export async function traceOrigin(
  db: Db,
  buyerId: number | null,
  total: Money,
  asker: Role | 'member' | 'guest',
): Promise<PayoutOrigin> {
  const sources = buyerId === null ? [] : await readSources(db, buyerId, total);
  const access = buyerId === null ? [] : await readAccess(db, buyerId);

  const owner_reasons: PayoutOrigin['owner_reasons'] = [];
  if (sources.some(({ needs_owner }) => needs_owner)) owner_reasons.push('unbacked_money');
  if (access.length > 0) owner_reasons.push('operator_access');
  // Whoever requests a payout names its address.
  if (asker === 'operator' || asker === 'read_only') owner_reasons.push('operator_request');
  // A link proves little: mail, gateways' return addresses and so their staff and ours can all come by it.
  if (asker === 'guest') owner_reasons.push('guest_link');

  return { owner_reasons: asker === 'owner' ? [] : owner_reasons, sources, access };
}

const NON_OWNERS = sql`(select username from operators where role <> 'owner')`;

/** What non-owners did or may have done. An entry is written before its change, so none is missed. */
const OPERATORS_CHANGES = sql`
  audit_log a where a.outcome <> 'refused' and not starts_with(a.action, 'GET ')
    and a.operator_id in (select id from operators where role <> 'owner')`;

/** As a range, which can use the index: `0` is the character after `/`. */
const isUnder = (path: RawBuilder<unknown>) =>
  sql`(a.path collate "C" >= (${path}) || '/' and a.path collate "C" < (${path}) || '0')`;

async function readSources(db: Db, buyerId: number, total: Money): Promise<Source[]> {
  // A purchase is netted with its refunds and a hold with its release, so money that comes back is what it was before.
  // It is new money where only an operator says so: a refund of delivered goods, or a payout marked failed.
  const { rows } = await sql<Movement & { balance: Money }>`
    with entries as (
      select e.id, e.amount, t.key, t.reason, t.memo, t.order_id,
        case t.reason
          when 'payment' then (
            select a.username from payments p, ${OPERATORS_CHANGES} and ${isUnder(sql`'/payments/' || p.id`)}
              and p.reference = t.memo and a.action not in ('POST /payments/:id/check', 'POST /payments/:id/accept')
            limit 1)
          when 'refund' then (
            select r.made_by from refunds r join order_lines l on l.id = r.line_id
            where r.key = t.key and l.delivered_at is not null and r.made_by in ${NON_OWNERS})
          when 'payout_release' then (
            select v.actor from payouts p join payout_events v on v.payout_id = p.id
            where p.reference = t.memo and v.kind = 'failed' and v.actor in ${NON_OWNERS})
          when 'purchase' then null
          else (select username from transfer_authors where transfer_key = t.key)
        end as author
      from ledger_entries e join ledger_transfers t on t.id = e.transfer_id
      where e.account = ${walletOf(buyerId)}
    ), netted as (
      select min(id) as id, sum(amount) as amount, max(reason) as reason, max(memo) as memo, max(author) as author
      from entries
      group by case
        when author is null and reason in ('purchase', 'refund') and order_id is not null then 'order:' || order_id
        when reason in ('wallet_part', 'wallet_part_returned') then 'part:' || order_id
        when author is null and reason in ('payout_hold', 'payout_release') then 'payout:' || memo
        else 'entry:' || id
      end
    ), running as (
      select *, sum(amount) over (order by id) - amount as before, sum(amount) over () as balance from netted
    )
    select reason, amount, memo, author as by, before, balance,
      not (
        (reason = 'payment' and author is null)
        or (reason = 'adjustment' and author is not null and author not in ${NON_OWNERS})
      ) as needs_owner
    from running where amount > 0 or reason in (${sql.join(Object.keys(TAKES_BACK))})
    order by id`.execute(db);

  return drawFrom(rows, rows[0]?.balance ?? '0', total);
}

/**
 * Follows a wallet's credits up to its present `balance`, and takes `total` from what is left of them. All spending
 * takes backed money first. Otherwise goods bought with an operator's credit would free as much for withdrawal.
 */
export function drawFrom(movements: Movement[], balance: Money, total: Money): Source[] {
  const backed: Source[] = [];
  const unbacked: Source[] = [];
  let held = new Big(0);

  function spend(amount: Big): Source[] {
    const taken: Source[] = [];
    let left = amount;
    for (const credits of [backed, unbacked]) {
      for (let oldest = credits[0]; oldest && left.gt(0); oldest = credits[0]) {
        const part = takeFrom(oldest, left);
        taken.push({ ...oldest, amount: toMoney(part) });
        left = left.minus(part);
        if (new Big(oldest.amount).eq(0)) credits.shift();
      }
    }
    return taken;
  }

  function takeFrom(credit: Source, most: Big): Big {
    const part = most.lt(credit.amount) ? most : new Big(credit.amount);
    credit.amount = toMoney(new Big(credit.amount).minus(part));
    held = held.minus(part);
    return part;
  }

  for (const { before, reason, amount, needs_owner, by, memo } of movements) {
    spend(held.minus(before));
    if (new Big(amount).gt(0)) {
      (needs_owner ? unbacked : backed).push({ reason, amount, needs_owner, by, memo });
      held = held.plus(amount);
    } else {
      let left = new Big(amount).abs();
      for (const credit of unbacked.toReversed()) {
        if (credit.reason === TAKES_BACK[reason]) left = left.minus(takeFrom(credit, left));
      }
    }
  }
  spend(held.minus(balance));
  return merged(spend(new Big(total)).filter(({ amount }) => new Big(amount).gt(0)));
}

function merged(parts: Source[]): Source[] {
  const sources = new Map<string, Source>();
  for (const part of parts) {
    const key = JSON.stringify([part.reason, part.by, part.needs_owner]);
    sources.set(key, { ...part, amount: toMoney(new Big(part.amount).plus(sources.get(key)?.amount ?? 0)) });
  }
  return [...sources.values()];
}

/** It never lapses: whoever once got in can have changed the password or made a credential as the buyer. */
async function readAccess(db: Db, buyerId: number): Promise<PayoutOrigin['access']> {
  const path = `/buyers/${buyerId}`;
  const { rows } = await sql<{ action: string; by: string; at: Date }>`
    select action, username as by, created_at as at from (
      select a.* from ${OPERATORS_CHANGES} and ${isUnder(sql`${path}::text`)}
      union all
      select a.* from ${OPERATORS_CHANGES} and a.path collate "C" = ${path}
        and a.details - 'name' - 'level_id' - 'status' <> '{}'
      union all
      -- After a crash the entry has no id, and only the email says whom it made.
      select a.* from buyers b, ${OPERATORS_CHANGES} and b.id = ${buyerId} and a.action = 'POST /buyers'
        and (a.result_id = b.id or (a.result_id is null and lower(a.details ->> 'email') = lower(b.email)))
      union all
      -- A guest's link opens their wallet, and a member's does not.
      select a.* from buyers b, orders o, ${OPERATORS_CHANGES} and ${isUnder(sql`'/orders/' || o.id`)}
        and b.id = ${buyerId} and b.kind = 'guest' and o.buyer_id = b.id
    ) changes
    where action not in (${sql.join(HARMLESS_ACTIONS)})
      and not (action = 'POST /orders/:id/resend-mail' and details ->> 'email' is null)
    order by id desc limit ${MAX_ACCESS_SHOWN}`.execute(db);

  return rows.map((row) => ({ ...row, at: row.at.toISOString() }));
}
