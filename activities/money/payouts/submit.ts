import { messageOf } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { hashToken } from '../../platform/common/vault.js';
import type { Fact } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import type { Outcome, PayoutReport } from '../gateways/index.js';
import { callGateway, webhookUrlOf } from '../payments/channel.js';
import { reportRefusal } from './cases.js';
import { findTerms, type Route, tryRoute } from './channel.js';
import { confirmationUrl } from './confirmation.js';
import { withoutPayee } from './destination.js';
import { facts, failureFact, problemColumns } from './facts.js';
import { endPayout } from './hold.js';
import { applyReport, REFUSAL } from './reports.js';
import { findPayout, lockPayout, movePayout, payeeOf, recordPayoutEvent, updatePayout } from './state.js';
import type { Payout } from './tables.js';

/**
 * The only code that sends a payout, and only after its own transaction has moved that payout from `approved` to
 * `submitting`. So it may be called any number of times, by any number of workflows.
 */
export async function submitPayout(site: Site, reference: string): Promise<void> {
  const route = await tryRoute(site, (await findPayout(site.db, reference)).channel_id);
  if ('problem' in route) {
    await inTransaction(site.db, async (trx) => failUnsent(site, trx, await lockPayout(trx, reference), route.problem));
    return;
  }

  await callGateway(site, route.channel, async () => {
    const token = randomHex(32);
    const payout = await inTransaction(site.db, (trx) => recordIntent(site, trx, route, reference, token));
    if (!payout) return;

    const outcome = await send(site, route, payout, token);
    await inTransaction(site.db, async (trx) => recordOutcome(site, trx, await lockPayout(trx, reference), outcome));
  });
}

async function recordIntent(site: Site, trx: Trx, route: Route, reference: string, token: string) {
  const payout = await lockPayout(trx, reference);
  if (payout.status !== 'approved') return undefined;

  const terms = await findTerms(trx, payout.channel_id);
  const { currency, networks } = route.payouts;
  if (!terms?.is_enabled || currency !== payout.send_currency || !networks.includes(payout.network)) {
    await failUnsent(site, trx, payout, facts.channel_changed({ coin: payout.send_currency, network: payout.network }));
    return undefined;
  }
  return movePayout(trx, payout, 'submitting', { submitted_at: site.now(), confirmation_hash: hashToken(token) });
}

async function failUnsent(site: Site, trx: Trx, payout: Payout, problem: Fact): Promise<void> {
  if (payout.status !== 'approved') return;
  await reportRefusal(
    trx,
    await endPayout(trx, payout, 'failed', { ...problemColumns(problem), ended_at: site.now() }, { detail: problem }),
  );
}

function send(site: Site, route: Route, payout: Payout, token: string): Promise<Outcome<PayoutReport>> {
  return route.payouts
    .submit({
      reference: payout.reference,
      amount: payout.send_amount,
      network: payout.network,
      address: payout.address,
      payee: payeeOf(site, payout),
      refundOf: payout.refund_of ?? undefined,
      webhookUrl: webhookUrlOf(site, route.channel),
      returnUrl: site.config.publicUrl,
      confirmUrl: confirmationUrl(site, payout.channel_id, token),
    })
    .catch((error) => ({ kind: 'unknown', reason: messageOf(error) }));
}

async function recordOutcome(site: Site, trx: Trx, payout: Payout, outcome: Outcome<PayoutReport>): Promise<void> {
  if (outcome.kind === 'ok') {
    await applyReport(trx, payout, outcome.value, site.now());
    return;
  }

  const problem = failureFact(outcome, (text) => withoutPayee(text, payeeOf(site, payout)));
  if (outcome.kind === 'refused') {
    await recordPayoutEvent(trx, payout, 'refused', { detail: problem });
    await applyReport(trx, payout, REFUSAL, site.now());
    const refused = await updatePayout(trx, payout, problemColumns(problem));
    if (refused.status === 'failed') await reportRefusal(trx, refused);
  } else if (payout.status === 'submitting') {
    await movePayout(trx, payout, 'unknown', problemColumns(problem), { detail: problem });
  }
}
