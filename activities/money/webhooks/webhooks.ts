import { hash } from 'node:crypto';
import Big from 'big.js';
import { type Insertable, sql } from 'kysely';
import { orNotFound } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/json.js';
import { storeFact } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import {
  type Capabilities,
  type Gateway,
  gatewayNamed,
  type Notice,
  type PaymentReport,
  type Reasoned,
  reasonOf,
  type WebhookRequest,
  type WireReply,
} from '../gateways/index.js';
import { reportStrayPayment, reportUnreadableWebhook } from '../payments/cases.js';
import { connectChannel, webhookUrlOf } from '../payments/channel.js';
import { facts } from '../payments/facts.js';
import { tellPayment } from '../payments/state.js';
import type { Channel, Payment, PaymentTables } from '../payments/tables.js';
import { awaitsQuery } from '../payments/watch.js';
import { receivePayoutNotice } from '../payouts/notices.js';

/** Anyone who learns a webhook URL can send these, so only the latest are kept, and only their beginning. */
export const MAX_UNTRUSTED_PER_CHANNEL = 200;
const MAX_UNTRUSTED_LENGTH = 4096;

const NO_SUCH_PAYMENT = { reason: 'it names no payment of this channel', reasonZh: '通知中的单号不属于该渠道' };

type Findings = Pick<
  Insertable<PaymentTables['webhooks']>,
  'status' | 'reason' | 'reason_fact' | 'reference' | 'payment_id' | 'report'
>;

/** Verifies and stores a webhook, and tells its workflow. It moves no money, and answers only once it is stored. */
export async function receiveWebhook(
  site: Site,
  token: string,
  request: Omit<WebhookRequest, 'path'>,
): Promise<WireReply> {
  const channel = await site.db
    .selectFrom('channels')
    .selectAll()
    .where('webhook_token', '=', token)
    .executeTakeFirstOrThrow(orNotFound('The channel'));
  const { gateway, client } = connectChannel(site, channel);

  const verdict = client.verifyWebhook({ ...request, path: new URL(webhookUrlOf(site, channel)).pathname });
  if (!verdict.ok) {
    await store(site, site.db, channel, request.body.toString() || (request.query ?? ''), {
      status: 'refused',
      ...reasonColumns(verdict),
    });
    return gateway.refusal;
  }

  const capabilities = { ...gateway.capabilities, queryPayment: client.queryPayment !== undefined };
  const notice = client.translateWebhook(verdict.payload);
  await inTransaction(site.db, async (trx) => {
    const payment = notice.kind === 'payment' ? await findSubject(trx, channel, notice.report) : undefined;
    const isNew = await store(site, trx, channel, verdict.payload, findingsOf(gateway, notice, payment));

    if (payment && notice.kind === 'payment')
      await passOn(trx, capabilities, payment, notice.report, isNew, site.now());
    else if (isNew && notice.kind === 'payout') await receivePayoutNotice(trx, channel.id, notice.report);
    else if (isNew && gateway.capabilities.signedWebhooks) await reportOddity(trx, channel, notice);
  });
  return gateway.acknowledgement;
}

const reasonColumns = (why: Reasoned) => ({
  reason: excerpt(why.reason),
  reason_fact: storeFact(facts.gateway_said(reasonOf(why))),
});

function findSubject(trx: Trx, channel: Channel, { reference, gatewayId }: PaymentReport) {
  return trx
    .selectFrom('payments')
    .selectAll()
    .where('channel_id', '=', channel.id)
    .where(reference ? 'reference' : 'gateway_id', '=', excerpt(reference || gatewayId || ''))
    .forNoKeyUpdate()
    .executeTakeFirst();
}

function findingsOf(gateway: Gateway, notice: Notice, payment: Payment | undefined): Findings {
  const status = gateway.capabilities.signedWebhooks ? 'accepted' : 'unmatched';
  if (notice.kind === 'unreadable') return { status, ...reasonColumns(notice) };

  const reference = excerpt(payment?.reference ?? notice.report.reference ?? notice.report.gatewayId ?? '');
  if (notice.kind === 'payout') return { status, reference };
  if (!payment) return { status, reference, ...reasonColumns(NO_SUCH_PAYMENT) };
  return { status: 'accepted', reference, payment_id: payment.id, report: JSON.stringify(notice.report) };
}

/** Returns whether it is the first copy. */
async function store(site: Site, db: Db, channel: Channel, body: string, findings: Findings): Promise<boolean> {
  const isSigned = findings.status === 'accepted' && gatewayNamed(channel.gateway).capabilities.signedWebhooks;
  // Unsigned webhooks about one payment share a row, however their sender varies them.
  const identity = isSigned ? body : (findings.payment_id ?? body);

  const stored = await db
    .insertInto('webhooks')
    .values({
      ...findings,
      channel_id: channel.id,
      digest: hash('sha256', `${findings.status}\n${identity}`, 'buffer'),
      sealed_body: site.vault.seal(isSigned ? body : body.slice(0, MAX_UNTRUSTED_LENGTH)),
    })
    .onConflict((twin) => twin.columns(['channel_id', 'digest']).doUpdateSet({ copies: sql`webhooks.copies + 1` }))
    .returning('copies')
    .executeTakeFirstOrThrow();

  if (findings.status !== 'accepted') {
    await sql`
      delete from webhooks where id in (
        select id from webhooks where channel_id = ${channel.id} and status <> 'accepted'
        order by id desc offset ${MAX_UNTRUSTED_PER_CHANNEL}
      )`.execute(db);
  }
  return stored.copies === 1;
}

async function passOn(
  trx: Trx,
  capabilities: Capabilities,
  payment: Payment,
  report: PaymentReport,
  isNew: boolean,
  now: Date,
) {
  const { signedWebhooks, queryPayment } = capabilities;
  if (payment.status === 'paid' && !(isNew && signedWebhooks)) return;

  const isClaim = signedWebhooks && queryPayment && reportsNewMoney(payment, capabilities, report);
  await trx
    .updateTable('payments')
    .set({
      // It is watched again, so that the sweep would restart its workflow.
      ended_at: null,
      prompted_at: queryPayment ? now : null,
      claimed_paid_at: payment.claimed_paid_at ?? (isClaim ? now : null),
    })
    .where('id', '=', payment.id)
    .execute();

  // A flood of unsigned webhooks adds nothing to a query that is due already.
  if (signedWebhooks || !awaitsQuery(payment)) await tellPayment(trx, payment.id, 'webhookReceived');
}

function reportsNewMoney(payment: Payment, capabilities: Capabilities, { state, received }: PaymentReport): boolean {
  if (state !== 'paid' && state !== 'partial') return false;
  return received && capabilities.reportsAmountReceived
    ? new Big(received.amount).gt(payment.received)
    : new Big(payment.received).eq(0);
}

async function reportOddity(trx: Trx, channel: Channel, notice: Notice): Promise<void> {
  if (notice.kind === 'unreadable') await reportUnreadableWebhook(trx, channel, reasonOf(notice));
  if (notice.kind === 'payment' && ['paid', 'partial', 'review'].includes(notice.report.state)) {
    await reportStrayPayment(trx, channel, notice.report);
  }
}
