import { sql } from 'kysely';
import type { Db } from '../db/database.js';

/** Queues an `alert` workflow for each destination that wants this case, so that each is retried by itself. */
export async function announceCase(trx: Db, caseId: number): Promise<void> {
  // The lock keeps a destination that is being deleted from failing the caller's transaction.
  await sql`
    with queued as (
      insert into alerts (case_id, destination_id)
      select c.id, d.id from cases c
      join alert_destinations d on d.is_enabled and (d.kinds is null or c.kind = any (d.kinds))
      where c.id = ${caseId} for key share of d
      returning id, case_id
    )
    insert into outbox (workflow, key, order_no)
    select 'alert', queued.id::text, o.order_no
    from queued join cases c on c.id = queued.case_id left join orders o on o.id = c.order_id`.execute(trx);
}
