import Router from '@koa/router';
import type { Context } from 'koa';
import { Refusal } from '../activities/platform/common/errors.js';
import { excerpt } from '../activities/platform/common/json.js';
import { both } from '../activities/platform/common/wording.js';
import { isInRanges } from '../activities/platform/http/address-rules.js';
import { outboxBacklog } from '../activities/platform/outbox/outbox.js';
import type { Site } from '../activities/platform/site.js';

export function healthRouter(site: Site): Router {
  const router = new Router();

  router.get('/healthz', (ctx) => {
    ctx.body = { ok: true };
  });

  // Temporal is no condition of readiness: orders are taken without it, and wait in the outbox.
  router.get('/readyz', async (ctx) => {
    const outbox = await outboxBacklog(site.db).catch(() => {
      throw new Refusal(503, 'not_ready', both('the database does not answer', '数据库没有响应'));
    });
    ctx.body = { ok: true, outbox, forwarding: forwardingOf(site, ctx) };
  });

  return router;
}

/** How a request that came through a proxy looks from here, for `waystation doctor`. */
function forwardingOf({ config }: Site, ctx: Context) {
  const header = ctx.get('X-Forwarded-For');
  if (!header) return undefined;

  const proxy = ctx.socket.remoteAddress ?? '';
  return { header: excerpt(header), untrusted_proxy: isInRanges(proxy, config.trustedProxies) ? null : proxy };
}
