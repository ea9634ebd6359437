import { notFound } from '../../platform/common/errors.js';
import { hashToken } from '../../platform/common/vault.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import type { WireReply } from '../gateways/index.js';
import { reportTampering } from './cases.js';
import { openRoute } from './channel.js';
import { facts } from './facts.js';
import { differsFrom } from './reports.js';
import { isBeingSubmitted, recordPayoutEvent, tellPayout } from './state.js';

export const CONFIRMATION_PATH = '/api/v1/payout-confirmations';

/** The call is unsigned, so each payout has a URL of its own, which only its gateway is told. */
export function confirmationUrl({ config }: Site, channelId: number, token: string): string {
  return `${config.publicUrl}${CONFIRMATION_PATH}/${channelId}/${token}`;
}

interface Question {
  reference: string;
  amount: string;
  address: string;
}

/** Answers a gateway's "did you ask for this payout?" from the database alone. */
export async function answerConfirmation(
  site: Site,
  channelId: number,
  token: string,
  body: Buffer,
): Promise<WireReply> {
  const { confirmation } = (await openRoute(site, channelId)).payouts;
  if (!confirmation) throw notFound('The channel');

  const asked = confirmation.read(body);
  if (!asked) return confirmation.answer(false);
  return confirmation.answer(await inTransaction(site.db, (trx) => judge(trx, channelId, token, asked, site.now())));
}

async function judge(trx: Trx, channelId: number, token: string, asked: Question, now: Date): Promise<boolean> {
  const payout = await trx
    .selectFrom('payouts')
    .selectAll()
    .where('confirmation_hash', '=', hashToken(token))
    .where('channel_id', '=', channelId)
    .forNoKeyUpdate()
    .executeTakeFirst();
  if (!payout) return false;

  const isTampered = differsFrom(payout, { ...asked, sent: { amount: asked.amount, currency: payout.send_currency } });
  const isApproved = !isTampered && isBeingSubmitted(payout, now);
  if (isTampered) await reportTampering(trx, payout, asked);

  const whyNot = isTampered ? facts.details_differ() : facts.not_submitting();
  await recordPayoutEvent(trx, payout, isApproved ? 'confirmed' : 'confirmation_refused', {
    detail: isApproved ? facts.details_match() : whyNot,
  });
  await tellPayout(trx, payout.reference, isApproved ? 'confirmationApproved' : 'confirmationRefused');
  return isApproved;
}
