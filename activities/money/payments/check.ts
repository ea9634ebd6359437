import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { gatewayNamed, type Lookup, type PaymentReport } from '../gateways/index.js';
import { callGateway, readChannel } from './channel.js';
import { decisiveReport, notifiedReports } from './notified.js';
import { applyReport } from './reports.js';
import { findPayment, type LockedPayment, lockPayment, updatePayment } from './state.js';
import type { Channel, Payment, PaymentOutcome, PaymentStatus } from './tables.js';
import { awaitsQuery, followClock, msLeftToWatch } from './watch.js';

/** All that the workflow knows of a payment. */
export interface PaymentState {
  status: PaymentStatus;
  outcome: PaymentOutcome | null;
  channel: string;
  canQuery: boolean;
  /** The gateway could not be asked, or its query has not caught up with its webhook. */
  isUnsure: boolean;
  needsClosing: boolean;
  msToExpiry: number;
  /** Zero once there is nothing more to wait for. */
  msToWatch: number;
}

/** Undefined if there is no such payment: after a restore, Temporal may know of one that the database does not. */
export async function loadPayment(site: Site, reference: string): Promise<PaymentState | undefined> {
  const payment = await findPayment(site.db, reference);
  return payment && stateOf(site, await readChannel(site.db, payment.channel_id), payment, false);
}

/** Undefined where the gateway has no query call. */
export async function lookUpPayment(site: Site, channel: Channel, payment: Payment) {
  if (!gatewayNamed(channel.gateway).capabilities.queryPayment) return undefined;

  const { reference, gateway_id, created_at } = payment;
  return callGateway(site, channel, async (client) =>
    client.queryPayment?.({ reference, gatewayId: gateway_id ?? undefined, createdAt: created_at }),
  );
}

/** Learns what the gateway has received, credits it, and lets the clock take effect. */
export async function checkPayment(site: Site, reference: string): Promise<PaymentState | undefined> {
  const found = await findPayment(site.db, reference);
  if (!found) return undefined;

  const channel = await readChannel(site.db, found.channel_id);
  const { capabilities } = gatewayNamed(channel.gateway);
  const lookup = await lookUpPayment(site, channel, found);
  if (lookup === 'busy') return stateOf(site, channel, found, true);
  const couldNotAsk = lookup?.kind === 'refused' || lookup?.kind === 'unknown';

  const payment = await inTransaction(site.db, async (trx) => {
    const locked = await lockPayment(trx, found);
    const now = site.now();

    const notified = await notifiedReports(trx, found);
    const report = lookup ? await takeAnswer(trx, locked, found, lookup, notified) : decisiveReport(notified);
    if (report) await applyReport(trx, locked, capabilities, report, now);
    await followClock(trx, locked, now);
    return locked.payment;
  });
  return stateOf(site, channel, payment, couldNotAsk);
}

/** Stops the gateway from taking money for an attempt that has expired. A refusal means that it is no longer open. */
export async function closeAtGateway(site: Site, reference: string): Promise<void> {
  const found = await findPayment(site.db, reference);
  if (found?.status !== 'expired') return;

  const channel = await readChannel(site.db, found.channel_id);
  const outcome = await callGateway(site, channel, async (client) =>
    client.closePayment?.({ reference, createdAt: found.created_at }),
  );
  if (outcome === 'busy' || !outcome || outcome.kind === 'unknown' || (outcome.kind === 'refused' && !outcome.sent)) {
    return;
  }
  await site.db.updateTable('payments').set({ closed_at: site.now() }).where('id', '=', found.id).execute();
}

/** `asked` is the payment as it was before the query. A webhook that has come since needs a query of its own. */
async function takeAnswer(
  trx: Trx,
  locked: LockedPayment,
  asked: Payment,
  lookup: Lookup<PaymentReport>,
  notified: PaymentReport[],
): Promise<PaymentReport | undefined> {
  const { status, problem, prompted_at } = locked.payment;
  const isAnswer = lookup.kind === 'ok' || lookup.kind === 'not_found';
  const trouble = lookup.kind === 'ok' ? null : lookup.reason;

  await updatePayment(trx, locked, {
    // A failed attempt keeps the reason for its failure.
    problem: status === 'failed' ? problem : trouble,
    prompted_at: isAnswer && Number(prompted_at) === Number(asked.prompted_at) ? null : prompted_at,
  });
  if (lookup.kind !== 'ok') return undefined;

  // TetherU states its fee only in its signed webhook.
  return { ...lookup.value, fee: lookup.value.fee ?? notified.findLast(({ state }) => state === 'paid')?.fee };
}

function stateOf(site: Site, channel: Channel, payment: Payment, couldNotAsk: boolean): PaymentState {
  const { capabilities } = gatewayNamed(channel.gateway);
  const msToExpiry = payment.expires_at.getTime() - site.now().getTime();

  return {
    status: payment.status,
    outcome: payment.outcome,
    channel: channel.name,
    canQuery: capabilities.queryPayment,
    isUnsure: couldNotAsk || awaitsQuery(payment),
    needsClosing: capabilities.closePayment && payment.status === 'expired' && !payment.closed_at,
    msToExpiry,
    msToWatch: payment.ended_at ? 0 : Math.max(1, msLeftToWatch(payment, site.now())),
  };
}
