import Router from '@koa/router';
import { BASE_PATH } from '../../activities/platform/protocol/signing.js';
import type { Site } from '../../activities/platform/site.js';
import { describeAccount } from '../../activities/trade/peers/account.js';
import { authenticate, type PeerState } from './authenticate.js';
import { answerCallback } from './callback.js';
import { addCatalogRoutes } from './catalog.js';
import { addOrderRoutes } from './orders.js';

export function upstreamRouter(site: Site): Router<PeerState> {
  const router = new Router<PeerState>({ prefix: BASE_PATH, sensitive: true });

  // Suppliers sign with our connection's credential, so this route comes before the check for buyers' keys.
  router.post('/callback', (ctx) => answerCallback(site, ctx));

  router.use(authenticate(site));

  router.post('/ping', async (ctx) => {
    ctx.body = { ok: true, ...(await describeAccount(site, ctx.state.peer)) };
  });
  addCatalogRoutes(router, site);
  addOrderRoutes(router, site);

  return router;
}
