import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { rowsOf } from './evidence.js';

const MOST_WAITING = 80;
const TICK_MS = 1000;

const NOT_BEGUN = sql`
  select
    (select count(*) from procurements p where status = 'pending'
      and not exists (select from purchases where procurement_id = p.id))
    + (select count(*) from callbacks where status = 'pending' and attempts = 0)
    + (select count(*) from payments where status = 'creating')
    + (select count(*) from payouts where status = 'approved') as count`;

/**
 * Returns a function that waits for the next order's turn. A site takes orders far faster than it can work them off,
 * and a long queue would spend the run on time-outs and leave its work for after the faults.
 */
export function paceOrders(sites) {
  let room = MOST_WAITING;
  let tick;

  async function makeRoom() {
    await sleep(TICK_MS);
    const waitingAt = async ({ db }) => Number((await rowsOf(db, NOT_BEGUN))[0].count);
    const counts = await Promise.all(sites.map((site) => waitingAt(site).catch(() => MOST_WAITING)));

    // Orders never stop, so that some meet each outage.
    room = Math.max(1, MOST_WAITING - counts.reduce((sum, count) => sum + count));
    tick = undefined;
  }

  return async () => {
    while (room === 0) {
      tick ??= makeRoom();
      await tick;
    }
    room -= 1;
  };
}
