import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import Koa from 'koa';
import { messageOf } from '../activities/platform/common/errors.js';
import type { Site } from '../activities/platform/site.js';
import { adminApi } from './admin/index.js';
import { healthRouter } from './health.js';
import { servePages } from './pages.js';
import { answerFailures } from './routing/errors.js';
import { mount } from './routing/mount.js';
import { shopApi } from './shop/index.js';
import { uploadsRouter } from './uploads.js';
import { callbacksAtOtherPaths } from './upstream/callback.js';
import { upstreamRouter } from './upstream/index.js';
import { webhookRouter } from './webhooks/index.js';
import { noticesAtOldPaths } from './webhooks/late-notices.js';
import { payoutConfirmationRouter } from './webhooks/payout-confirmation.js';

const SHUTDOWN_GRACE_MS = 15_000;

export interface RunningApi {
  url: string;
  port: number;
  /** Lets requests in progress finish. */
  stop(): Promise<void>;
}

export async function startApi(site: Site): Promise<RunningApi> {
  const app = new Koa();
  app.on('error', (error) => site.log.debug({ reason: messageOf(error) }, 'a connection broke'));
  app.use(answerFailures(site.log));

  const routers = [
    upstreamRouter(site),
    payoutConfirmationRouter(site),
    webhookRouter(site),
    mount(site, shopApi),
    mount(site, adminApi),
    uploadsRouter(site),
    healthRouter(site),
  ];
  for (const router of routers) app.use(router.routes());
  app.use(callbacksAtOtherPaths(site));
  app.use(noticesAtOldPaths(site));
  app.use(servePages(site));

  // Longer than clients and proxies keep an idle connection, so that none sends a purchase into a closing one.
  const server = createServer({ keepAliveTimeout: 95_000 }, app.callback());
  await once(server.listen(site.config.port, site.config.host), 'listening');
  const { port } = server.address() as AddressInfo;

  return {
    url: `http://127.0.0.1:${port}`,
    port,
    async stop() {
      const closing = setInterval(() => server.closeIdleConnections(), 100);
      const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(closing);
      clearTimeout(deadline);
    },
  };
}
