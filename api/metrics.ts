import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import Router from '@koa/router';
import Koa from 'koa';
import { collectDefaultMetrics } from 'prom-client';
import { scrape } from '../activities/oversight/overview/scrape.js';
import type { Site } from '../activities/platform/site.js';
import { answerFailures } from './routing/errors.js';

/** Serves `/metrics` on a port of its own, which the site's proxy does not publish and which a worker can have too. */
export async function startMetrics(site: Site, { host, port }: { host: string; port: number }) {
  collectDefaultMetrics({ register: site.metrics.registry });

  // Scrapes that overlap share one reading, so that they hold one connection however many there are.
  let reading: Promise<string> | undefined;

  const router = new Router().get('/metrics', async (ctx) => {
    reading ??= scrape(site).finally(() => {
      reading = undefined;
    });
    ctx.body = await reading;
    ctx.set('Content-Type', site.metrics.registry.contentType);
  });

  const server = new Koa().use(answerFailures(site.log)).use(router.routes()).listen(port, host);
  await once(server, 'listening');

  return {
    port: (server.address() as AddressInfo).port,
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
