import { sql } from 'kysely';
import { checkBooks } from '../../activities/oversight/audit/audit.js';
import { subjects } from '../../activities/subjects.js';
import { readGateways } from './gateways.js';

const rowsOf = async (db, query) => (await query.execute(db)).rows;

/** Work that has not ended, and whether a person has been told of it. Schedules add fresh messages at any time. */
export function unfinishedWork(db, { messageAge = '0 s' } = {}) {
  return rowsOf(
    db,
    sql`
      with work (what, subject) as (
        select 'line', line_no from order_lines where status = 'fulfilling'
        union all select 'cancellation of', line_no from cancellations c join order_lines l on l.id = line_id where c.status = 'pending'
        union all select 'callback of', order_no from callbacks c join orders o on o.id = order_id where c.status = 'pending'
        union all select 'charge of purchase', number from purchases where status = 'delivered' and cost is null
        union all select 'message for ' || workflow, key from outbox where created_at <= now() - ${messageAge}::interval
        union all select 'payment', reference from payments where status in ('creating', 'confirming', 'review')
        union all select 'payout', reference from payouts where ended_at is null
      )
      select what, subject, exists (select from cases where status = 'open' and subject = work.subject) as has_case from work`,
  );
}

/** What one site's database says. */
async function readBooks(db) {
  return {
    orders: await rowsOf(
      db,
      sql`
        select o.*, (select sum(refunded_amount) from order_lines where order_id = o.id) as refunded
        from orders o where paid_at is not null`,
    ),
    purchases: await rowsOf(db, sql`select * from purchases`),
    payments: await rowsOf(db, sql`select reference, received, credited from payments`),
    webhooks: await rowsOf(db, sql`select reference from webhooks where status = 'accepted'`),
    balances: new Map(
      (await rowsOf(db, sql`select account, sum(amount) from ledger_entries group by account`)).map(Object.values),
    ),
    openCases: await rowsOf(db, sql`select kind, subject from cases where status = 'open'`),
    unfinished: await unfinishedWork(db, { messageAge: '30 s' }),
    audit: await checkBooks(db, subjects),
  };
}

/** Everything that the checker judges from. `dbOf` lets a plant show its own transaction. */
export async function gatherEvidence(world, dbOf = (site) => site.db) {
  const sites = {};
  for (const site of world.sites) sites[site.name] = { supplier: site.supplier, ...(await readBooks(dbOf(site))) };

  // A copy, which a plant may change.
  return { sites, gateways: await readGateways(world), seen: JSON.parse(JSON.stringify(world.seen)) };
}
