import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { checkBooks } from '../../activities/oversight/audit/audit.js';
import { subjects } from '../../activities/subjects.js';
import { readGateways } from './gateways.js';

const WITNESSES = 'witnesses.json';

/** Schedules add messages at any time, so only one that is older than this at the end of a run is stuck. */
const FRESH_MESSAGE_MS = 30_000;

export const rowsOf = async (db, query) => (await query.execute(db)).rows;

/** Work that has not ended, and whether a person has been told of it. A review ends when a person dismisses it. */
export function unfinishedWork(db, messagesBefore = new Date()) {
  return rowsOf(
    db,
    sql`
      with work (what, subject) as (
        select 'line', line_no from order_lines where status = 'fulfilling'
        union all select 'cancellation of', line_no from cancellations c join order_lines l on l.id = line_id where c.status = 'pending'
        union all select 'callback of', order_no from callbacks c join orders o on o.id = order_id where c.status = 'pending'
        union all select 'charge of purchase', number from purchases where status = 'delivered' and cost is null
        union all select 'message for ' || workflow, key from outbox where created_at <= ${messagesBefore}
        union all select 'wallet part of', order_no from wallet_parts join orders o on o.id = order_id where is_held
        union all select 'payment', reference from payments where status in ('creating', 'confirming')
        union all select 'payment', reference from payments where status = 'review'
          and reference not in (select subject from cases where kind = 'payment_review' and closed_by <> 'system')
        union all select 'payout', reference from payouts where ended_at is null
      )
      select what, subject, subject in (select subject from cases where status = 'open') as has_case from work`,
  );
}

/** What one site's database says. */
export async function readBooks(db, { endedAt }) {
  return {
    orders: await rowsOf(
      db,
      sql`
        select order_no, buyer_id, downstream_order_no, status, amount,
          (select sum(refunded_amount) from order_lines where order_id = o.id) as refunded
        from orders o where paid_at is not null`,
    ),
    purchases: await rowsOf(
      db,
      sql`
        select number, connection_id, status, supplier_order_id, amount, refunded_amount, refunded_outside_wallet
        from purchases`,
    ),
    payments: await rowsOf(db, sql`select reference, credited from payments`),
    webhooks: await rowsOf(db, sql`select reference from webhooks where status = 'accepted'`),
    balances: new Map(
      (await rowsOf(db, sql`select account, sum(amount) from ledger_entries group by account`)).map(Object.values),
    ),
    cases: await rowsOf(db, sql`select kind, subject, status, reason from cases`),
    unfinished: await unfinishedWork(db, new Date(endedAt - FRESH_MESSAGE_MS)),
    audit: await checkBooks(db, subjects),
  };
}

/** Keeps all that was seen outside the sites beside their databases. The rules judge from that folder alone. */
export async function saveWitnesses(folder, world, figures) {
  const { seen, dujiao } = world;
  const sites = Object.fromEntries(
    world.sites.map(({ name, supplier, peer }) => [name, { supplier, peerId: peer.id }]),
  );
  const witnesses = { endedAt: Date.now(), figures, sites, seen, dujiao, gateways: await readGateways(world) };
  writeFileSync(join(folder, WITNESSES), JSON.stringify(witnesses));
}

export const loadWitnesses = (folder) => JSON.parse(readFileSync(join(folder, WITNESSES), 'utf8'));
