import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { unsent } from '../gateways/common/outcomes.js';
import { type Lookup, type PaymentReport, reasonOf } from '../gateways/index.js';
import { callGateway, describeClient, isForbiddenSandbox, readChannel, TEST_COINS } from './channel.js';
import { decisiveReport, notifiedReports } from './notified.js';
import { weighEvidence } from './reports.js';
import { findPayment, type LockedPayment, lockPayment, problemColumns, updatePayment } from './state.js';
import type { Channel, Payment, PaymentOutcome, PaymentStatus } from './tables.js';
import { channelsSharingWallet } from './transfers.js';
import { awaitsQuery, followClock, msLeftToWatch } from './watch.js';

const ABOUT_TO_EXPIRE_MS = 30_000;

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

/** Undefined where the channel has no query call. */
export async function lookUpPayment(
  site: Site,
  channel: Channel,
  payment: Payment,
): Promise<Lookup<PaymentReport> | 'busy' | undefined> {
  if (payment.is_test || isForbiddenSandbox(site, channel)) return unsent(TEST_COINS);
  const { capabilities } = describeClient(site, channel);
  if (!capabilities.queryPayment) return undefined;

  // A link that was opened twice may have made two orders under our number, and only a notice says which was paid.
  const notices = payment.checkout?.opensOnVisit ? await notifiedReports(site.db, payment) : [];
  const gateway_id = notices.find(({ state }) => state === 'paid')?.gatewayId ?? payment.gateway_id;
  const asked = lookupOf({ ...payment, gateway_id });

  const lookup = await callGateway(site, channel, async (client) => client.queryPayment?.(asked));
  if (lookup === 'busy' || lookup?.kind !== 'ok') return lookup;

  // A gateway that takes nothing but the order's amount need not repeat it.
  const isWhole = lookup.value.state === 'paid' && !capabilities.reportsAmountReceived;
  const whole = isWhole ? { amount: payment.due, currency: payment.currency } : undefined;
  return { kind: 'ok', value: { ...lookup.value, received: lookup.value.received ?? whole } };
}

function lookupOf({ reference, gateway_id, created_at }: Payment) {
  return { reference, gatewayId: gateway_id ?? undefined, createdAt: created_at };
}

/** Learns what the gateway has received, credits it, and lets the clock take effect. */
export async function checkPayment(site: Site, reference: string): Promise<PaymentState | undefined> {
  const found = await findPayment(site.db, reference);
  if (!found) return undefined;

  const channel = await readChannel(site.db, found.channel_id);
  const { capabilities } = describeClient(site, channel);
  const sharingWallet = await channelsSharingWallet(site, channel);
  const lookup = await lookUpPayment(site, channel, found);
  if (lookup === 'busy') return stateOf(site, channel, found, true);
  const couldNotAsk = lookup?.kind === 'refused' || lookup?.kind === 'unknown';

  const payment = await inTransaction(site.db, async (trx) => {
    const locked = await lockPayment(trx, found);
    const now = site.now();

    const notices = capabilities.signedWebhooks ? await notifiedReports(trx, found) : [];
    // Turning a channel's query off does not settle a notice that was waiting for it.
    const awaitedQuery = locked.payment.claimed_paid_at !== null && Number(locked.payment.received) === 0;
    const notified = awaitedQuery ? undefined : decisiveReport(notices);
    const answer = lookup ? await takeAnswer(trx, locked, found, lookup, notices) : notified;
    await weighEvidence(trx, locked, { capabilities, answer, notices, sharingWallet }, now);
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
  const outcome = await callGateway(site, channel, async (client) => client.closePayment?.(lookupOf(found)));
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
  const { status, checkout, prompted_at } = locked.payment;
  const isAnswer = lookup.kind === 'ok' || lookup.kind === 'not_found';
  const isUnopened = lookup.kind === 'not_found' && checkout?.opensOnVisit;
  const trouble = lookup.kind === 'ok' || isUnopened ? undefined : reasonOf(lookup);

  await updatePayment(trx, locked, {
    // A failed attempt keeps the reason for its failure.
    ...(status !== 'failed' && problemColumns(trouble)),
    prompted_at: isAnswer && Number(prompted_at) === Number(asked.prompted_at) ? null : prompted_at,
  });
  if (lookup.kind !== 'ok') return undefined;

  // TetherU states its fee only in its signed webhook.
  return { ...lookup.value, fee: lookup.value.fee ?? notified.findLast(({ state }) => state === 'paid')?.fee };
}

function stateOf(site: Site, channel: Channel, payment: Payment, couldNotAsk: boolean): PaymentState {
  const { capabilities } = describeClient(site, channel);
  const msToExpiry = payment.expires_at.getTime() - site.now().getTime();

  return {
    status: payment.status,
    outcome: payment.outcome,
    channel: channel.name,
    canQuery: capabilities.queryPayment,
    isUnsure: couldNotAsk || awaitsQuery(payment),
    needsClosing: capabilities.closePayment && isLeftOpen(payment, site.now()) && !isForbiddenSandbox(site, channel),
    msToExpiry,
    msToWatch: payment.ended_at ? 0 : Math.max(1, msLeftToWatch(payment, site.now())),
  };
}

/** One that lapses there by itself is let be: closing it would make the gateway ignore a last-minute transfer. */
function isLeftOpen({ status, closed_at, checkout }: Payment, now: Date): boolean {
  const lapses = checkout?.expiresAt && Date.parse(checkout.expiresAt) - now.getTime() < ABOUT_TO_EXPIRE_MS;
  return status === 'expired' && !closed_at && !lapses;
}
