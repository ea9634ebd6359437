import { isDeepStrictEqual } from 'node:util';
import Big from 'big.js';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { newNumber } from '../../platform/common/ids.js';
import type { Money } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import type { PayoutNetwork } from '../gateways/index.js';
import { askForApproval } from './cases.js';
import { openRoute } from './channel.js';
import type { Actor } from './decisions.js';
import { checkDestination, type Destination } from './destination.js';
import { facts } from './facts.js';
import { holdFunds } from './hold.js';
import { lockPayoutRequests } from './limits.js';
import { traceOrigin } from './origin.js';
import { type Quote, quotePayout } from './quote.js';
import { findRefundable, requireRefundFits } from './refunds.js';
import { payeeOf, recordPayoutEvent, tellPayout } from './state.js';
import type { Payout } from './tables.js';

/** What is to be paid. With no operator, it is the buyer's own withdrawal. */
export interface PayoutPlan {
  operator?: Actor;
  channel_id: number;
  buyer_id?: number;
  payment_id?: number;
  amount: Money;
  charge_fee?: boolean;
  is_guest_refund?: boolean;
}

export interface PayoutRequest extends PayoutPlan, Partial<Destination> {
  network: PayoutNetwork;
  note?: string;
  /** What the requester was shown. */
  expected?: Pick<Quote, 'total' | 'send_amount'>;
  idempotency_key: string;
}

export async function planPayout(site: Site, plan: PayoutPlan, db: Db = site.db) {
  const { operator, channel_id: channelId, buyer_id, payment_id, amount } = plan;
  const payment = payment_id === undefined ? undefined : await findRefundable(db, payment_id, channelId, buyer_id);
  const buyerId = payment?.buyer_id ?? buyer_id ?? null;
  if (plan.charge_fee && buyerId === null)
    throw badRequest(
      both('charge_fee: needs a buyer_id, whose wallet pays the fee', '只有从买家钱包出款时才能收取手续费'),
    );
  if (buyerId !== null) {
    // Within a request, the lock keeps a credit from slipping in between tracing the money and holding it.
    await db
      .selectFrom('wallets')
      .select('buyer_id')
      .where('buyer_id', '=', buyerId)
      .$if(db.isTransaction, (wallet) => wallet.forNoKeyUpdate())
      .executeTakeFirstOrThrow(orNotFound('The buyer'));
  }

  const plainKind = operator ? 'payout' : 'withdrawal';
  const kind: Payout['kind'] = payment || plan.is_guest_refund ? 'refund' : plainKind;
  const chargesFee = plan.charge_fee ?? kind === 'withdrawal';
  const request = { kind, channelId, buyerId, amount, chargesFee, payment };

  if (payment) await requireRefundFits(db, payment, amount);
  const { quote, route } = await quotePayout(site, request, db);

  const origin = await traceOrigin(
    db,
    buyerId,
    quote.total,
    operator?.role ?? (plan.is_guest_refund ? 'guest' : 'member'),
  );
  const needs_owner = origin.owner_reasons.length > 0;
  const needs_approval = quote.needs_approval || needs_owner;
  return { kind, quote: { ...quote, needs_approval, needs_owner, origin }, route, payment, buyerId };
}

type Requester = Pick<PayoutRequest, 'operator' | 'buyer_id' | 'idempotency_key'>;

const requesterIdOf = ({ operator, buyer_id }: Requester) =>
  operator ? `operator:${operator.id}` : `buyer:${buyer_id}`;

export const requestKeyOf = (request: Requester) => `${requesterIdOf(request)}:${request.idempotency_key}`;

/** Checks a request, holds its money and starts its workflow, all in one commit. A repeat gets the first payout. */
export function requestPayout(site: Site, request: PayoutRequest): Promise<Payout> {
  const { operator } = request;
  const requestKey = requestKeyOf(request);

  return inTransaction(site.db, async (trx) => {
    await lockPayoutRequests(trx);
    const earlier = await trx
      .selectFrom('payouts')
      .selectAll()
      .where('request_key', '=', requestKey)
      .executeTakeFirst();
    if (earlier) return requireSameRequest(site, trx, earlier, request);

    const { kind, quote, route, payment, buyerId } = await planPayout(site, request, trx);
    const { total: _total, needs_approval, origin, ...amounts } = quote;
    requireAsExpected(quote, request);
    if (!route.payouts.networks.includes(request.network)) {
      throw badRequest(
        both(
          `network: this channel sends over ${route.payouts.networks.join(' or ')}`,
          `该渠道只支持 ${route.payouts.networks.join('、')}`,
        ),
      );
    }
    const { address, payee } = checkDestination(route.gateway, request);

    const now = site.now();
    const payout = await trx
      .insertInto('payouts')
      .values({
        ...amounts,
        reference: newNumber('PO', now),
        request_key: requestKey,
        kind,
        status: needs_approval ? 'awaiting_approval' : 'approved',
        channel_id: request.channel_id,
        buyer_id: buyerId,
        payment_id: payment?.id,
        refund_of: route.gateway.capabilities.refunds ? payment?.reference : null,
        network: request.network,
        address,
        sealed_payee: payee && site.vault.sealJson(payee),
        origin: JSON.stringify(origin),
        note: request.note ?? '',
        requester_id: operator?.id,
        requested_by: operator?.username ?? requesterIdOf(request),
        created_at: now,
        approved_at: needs_approval ? null : now,
      })
      .returningAll()
      .executeTakeFirstOrThrow();

    await holdFunds(trx, payout);
    await recordPayoutEvent(trx, payout, 'requested', { by: payout.requested_by, detail: payout.note });
    if (needs_approval) await askForApproval(trx, payout);
    else await recordPayoutEvent(trx, payout, 'approved', { detail: facts.within_threshold() });
    await tellPayout(trx, payout.reference);
    return payout;
  });
}

function requireAsExpected({ total, send_amount, send_currency }: Quote, { expected }: PayoutRequest): void {
  if (!expected || (new Big(total).eq(expected.total) && new Big(send_amount).eq(expected.send_amount))) return;
  throw conflict(
    'quote_changed',
    both(
      `the rate or fee has changed: ${total} now sends ${send_amount} ${send_currency}`,
      `汇率或手续费已变动：现在 ${total} 可汇出 ${send_amount} ${send_currency}`,
    ),
  );
}

async function requireSameRequest(site: Site, trx: Trx, earlier: Payout, request: PayoutRequest): Promise<Payout> {
  const reused = conflict(
    'idempotency_key_reused',
    both('this idempotency key was already used for a different payout', '该请求已用于另一笔出款，请刷新后重试'),
  );
  const { channel_id, payment_id = null, amount, network } = request;
  const buyer_id = request.buyer_id ?? (payment_id === null ? null : earlier.buyer_id);
  const asked = { channel_id, buyer_id, payment_id, amount, network };
  if (!isDeepStrictEqual({ ...earlier, ...asked }, earlier)) throw reused;

  const { address, payee } = checkDestination((await openRoute(site, channel_id, trx)).gateway, request);
  if (address !== earlier.address || !isDeepStrictEqual(payee, payeeOf(site, earlier))) throw reused;
  return earlier;
}
