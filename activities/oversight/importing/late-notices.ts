import { z } from 'zod';
import type { WebhookRequest, WireReply } from '../../money/gateways/index.js';
import { connectChannel } from '../../money/payments/channel.js';
import { findPayment } from '../../money/payments/state.js';
import { receiveWebhook } from '../../money/webhooks/webhooks.js';
import type { Site } from '../../platform/site.js';

/** Where the old shop told its gateways to send their notices, and the channels that it had. */
export const oldNoticeAddresses = {
  name: 'imported_notice_addresses',
  schema: z.strictObject({ paths: z.array(z.string()).default([]), channel_ids: z.array(z.int()).default([]) }),
};

/**
 * Takes a notice about a payment that the old shop started. Those name no channel, so the signature decides. Money for
 * a payment that we do not have becomes a case, like any stray one. Undefined if none of these channels signed it.
 */
export async function receiveLateNotice(
  site: Site,
  channelIds: number[],
  request: WebhookRequest,
): Promise<WireReply | undefined> {
  const channels = await site.db.selectFrom('channels').selectAll().orderBy('id').execute();
  let chosen: string | undefined;

  for (const channel of channels.filter(({ id }) => channelIds.includes(id))) {
    const { client } = connectChannel(site, channel);
    const verdict = client.verifyWebhook(request);
    if (!verdict.ok) continue;

    // One merchant's key may serve several channels.
    const notice = client.translateWebhook(verdict.payload);
    const reference = notice.kind === 'payment' && notice.report.reference;
    const payment = reference ? await findPayment(site.db, reference) : undefined;
    if (!chosen || payment?.channel_id === channel.id) chosen = channel.webhook_token;
  }
  return chosen === undefined ? undefined : receiveWebhook(site, chosen, request);
}
