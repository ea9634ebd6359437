import type { Config } from '../activities/platform/config.js';
import { opens, readKeyCheck } from '../activities/platform/keys/key-check.js';
import { openSite, type Site } from '../activities/platform/site.js';
import { hasCode } from './embedded/processes.js';
import type { Lifetime } from './lifetime.js';

const KEY_WATCH_MS = 15_000;

// Each half is imported when it is needed, so that an API process does not carry the Temporal worker's memory.

export async function runApi(site: Site, lifetime: Lifetime): Promise<void> {
  const { startApi } = await import('../api/server.js');
  const api = await startApi(site).catch((error) => {
    throw explainListenFailure(error, site.config);
  });
  lifetime.add({ close: api.stop });
  site.log.info({ host: site.config.host, port: api.port }, 'the API is listening');
}

export async function runWorker(site: Site, lifetime: Lifetime): Promise<void> {
  const { startWorker } = await import('../worker/worker.js');
  const worker = await startWorker(site);
  lifetime.add({ close: worker.stop });
  worker.done.catch(lifetime.fail);
  site.log.info({ temporal: site.config.temporal.address }, 'the worker is running');
}

async function runMetrics(site: Site, lifetime: Lifetime): Promise<void> {
  const address = site.config.metrics;
  if (!address) return;

  const { startMetrics } = await import('../api/metrics.js');
  const { port } = lifetime.add(
    await startMetrics(site, address).catch((error) => {
      throw explainListenFailure(error, address, 'METRICS_');
    }),
  );
  site.log.info({ host: address.host, port }, 'metrics are served');
}

/** Opens a site for a long run. Its regular look at the key also keeps a connection that `rotate-key` will notice. */
export async function openWatchedSite(config: Config, lifetime: Lifetime): Promise<Site> {
  const site = lifetime.add(await openSite(config));
  const watch = setInterval(async () => {
    const check = await readKeyCheck(site.pool).catch(() => undefined);
    if (check && !opens(config.encryptionKey, check)) {
      lifetime.fail(new Error('The encryption key was rotated. Start again with the new one.'));
    }
  }, KEY_WATCH_MS);
  lifetime.add({ close: async () => clearInterval(watch) });
  await runMetrics(site, lifetime);
  return site;
}

/** `prefix` makes the names of the settings that gave the address. */
function explainListenFailure(error: unknown, { host, port }: Pick<Config, 'host' | 'port'>, prefix = ''): unknown {
  if (hasCode(error, 'EADDRINUSE')) {
    return new Error(`${prefix}PORT: ${port} is in use. Choose another${prefix ? '' : ', with PORT or --port'}.`);
  }
  if (hasCode(error, 'EACCES')) return new Error(`${prefix}PORT: this user may not listen on ${port}.`);
  if (['EADDRNOTAVAIL', 'ENOTFOUND', 'EAI_AGAIN'].some((code) => hasCode(error, code))) {
    return new Error(`${prefix}HOST: ${host} is not an address of this machine.`);
  }
  return error;
}
