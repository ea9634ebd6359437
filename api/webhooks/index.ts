import Router from '@koa/router';
import type { Middleware } from 'koa';
import { WEBHOOK_PATH } from '../../activities/money/payments/channel.js';
import { followReturn, RETURN_PATH } from '../../activities/money/payments/returns.js';
import { receiveWebhook } from '../../activities/money/webhooks/webhooks.js';
import { notFound } from '../../activities/platform/common/errors.js';
import type { Site } from '../../activities/platform/site.js';
import { answerFailures } from '../routing/errors.js';
import { readBody } from '../routing/request.js';

const MAX_WEBHOOK_BYTES = 64 * 1024;

/** Some gateways take any body that holds `ok` for an acknowledgement, and our usual error begins `{"ok":false`. */
const refusePlainly: Middleware = async (ctx, next) => {
  await next();
  if (typeof ctx.body === 'string') return;
  ctx.type = 'text/plain';
  ctx.body = 'fail';
};

export function webhookRouter(site: Site): Router {
  const router = new Router();

  router.all(`${WEBHOOK_PATH}{/*token}`, refusePlainly, answerFailures(site.log), async (ctx) => {
    const [, token] = /^(\w+)\/?$/.exec(ctx.params.token ?? '') ?? [];
    if (!token || !['GET', 'POST'].includes(ctx.method)) throw notFound('The channel');

    const reply = await receiveWebhook(site, token, {
      query: ctx.querystring,
      headers: ctx.headers,
      body: await readBody(ctx, MAX_WEBHOOK_BYTES),
    });
    ctx.set('Cache-Control', 'no-store');
    ctx.status = reply.status;
    ctx.type = reply.contentType;
    ctx.body = reply.body;
  });

  router.all(`${RETURN_PATH}/:reference/:secret`, async (ctx) => {
    const { reference = '', secret = '' } = ctx.params;
    if (!/^\w+$/.test(reference)) throw notFound('The payment');

    ctx.set({ 'Cache-Control': 'no-store', 'Referrer-Policy': 'no-referrer' });
    const page = await followReturn(site, reference, secret);
    ctx.status = 303;
    ctx.redirect(page);
  });
  return router;
}
