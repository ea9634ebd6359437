import type { Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { blockedForMs, bookTurn } from '../suppliers/pacing.js';
import type { Connection } from '../suppliers/tables.js';
import { connectionOf, type Job, updateProcurement, updatePurchase } from './job.js';
import type { Purchase } from './tables.js';

export const SUBMIT_TIMEOUT_MS = 30_000;

/** Outlasts the request, so that the next cannot overlap it after a crash, a proxy's 504 or a cut connection. */
const LEASE_MS = SUBMIT_TIMEOUT_MS + 10_000;

/** A turn missed by more than this, as in an outage, is booked again, or all who waited would go at once. */
const TURN_KEEPS_MS = 10_000;

/** The workflow should sleep and then try again. */
export interface Pause {
  waitMs: number;
  reason: string;
}

/** The sole right to send one purchase, for as long as its lease holds. */
export interface Claim {
  job: Job;
  purchase: Purchase;
  connection: Connection;
  /** An earlier request under this number may have been taken. */
  wasUnknown: boolean;
}

/** Marks the purchase unknown before its request leaves, so that a crash cannot hide that it may have been taken. */
export async function claimPurchase(site: Site, trx: Trx, job: Job, purchase: Purchase): Promise<Claim | Pause> {
  const leaseLeftMs = (purchase.in_flight_until?.getTime() ?? 0) - site.now().getTime();
  if (leaseLeftMs > 0) {
    return { waitMs: leaseLeftMs, reason: 'an earlier request may still be under way' };
  }

  const connection = await connectionOf(trx, purchase);
  const pause = await awaitTurn(site, trx, job, connection);
  if (pause) return pause;

  const wasUnknown = purchase.status === 'unknown';
  await updatePurchase(trx, purchase, {
    status: 'unknown',
    in_flight_until: new Date(site.now().getTime() + LEASE_MS),
  });
  return { job, purchase, connection, wasUnknown };
}

/** Takes the turn that this procurement holds in the supplier's queue, or books one. */
export async function awaitTurn(site: Site, trx: Trx, job: Job, connection: Connection): Promise<Pause | undefined> {
  const now = site.now();
  const reason = `waiting for the rate limit of ${connection.name}`;

  const blockedMs = blockedForMs(connection, now);
  if (blockedMs > 0) return { waitMs: blockedMs, reason };

  const { turn_at } = job.procurement;
  const heldMs = turn_at ? turn_at.getTime() - now.getTime() : Number.NEGATIVE_INFINITY;
  if (heldMs > 0) return { waitMs: heldMs, reason };

  const waitMs = heldMs > -TURN_KEEPS_MS ? 0 : await bookTurn(trx, connection);
  if (turn_at || waitMs > 0) {
    await updateProcurement(trx, job, { turn_at: waitMs > 0 ? new Date(now.getTime() + waitMs) : null });
  }
  return waitMs > 0 ? { waitMs, reason } : undefined;
}
