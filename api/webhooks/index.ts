import Router from '@koa/router';
import { WEBHOOK_PATH } from '../../activities/money/payments/channel.js';
import { receiveWebhook } from '../../activities/money/webhooks/webhooks.js';
import { badRequest } from '../../activities/platform/common/errors.js';
import type { Site } from '../../activities/platform/site.js';
import { readBody } from '../routing/request.js';

const MAX_WEBHOOK_BYTES = 64 * 1024;

export function webhookRouter(site: Site): Router {
  return new Router().post(`${WEBHOOK_PATH}/:token`, async (ctx) => {
    const { token = '' } = ctx.params;
    if (!/^\w+$/.test(token)) throw badRequest('the webhook URL does not end in a channel token');

    const reply = await receiveWebhook(site, token, {
      headers: ctx.headers,
      body: await readBody(ctx, MAX_WEBHOOK_BYTES),
    });
    ctx.status = reply.status;
    ctx.type = reply.contentType;
    ctx.body = reply.body;
  });
}
