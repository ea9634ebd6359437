import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../cli/embedded/ports.js';
import { startPostgres } from '../../cli/embedded/postgres.js';
import { pollUntil } from '../../cli/embedded/processes.js';
import { startTemporal } from '../../cli/embedded/temporal.js';
import { ensureDatabase } from '../../cli/servers.js';
import { jsonClient } from '../support/http.js';
import { Child } from './child.js';

export async function untilAnswering(url) {
  const answers = () =>
    fetch(url).then(
      ({ ok }) => ok,
      () => false,
    );
  if (!(await pollUntil(answers, 120_000))) throw new Error(`${url} does not answer`);
}

/** The built product as it is deployed: durable PostgreSQL and Temporal, and each API and worker a process. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'waystation-rig-'));
  const [postgres, temporal] = await Promise.all([
    startPostgres({ folder: join(folder, 'postgres') }),
    startTemporal({ folder: join(folder, 'temporal') }),
  ]);
  const children = [];

  // Children are killed on `exit`, which a signal's default ending does not emit.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

  function run(name, args, env = {}) {
    const child = new Child(name, args, env, join(folder, `${name}.log`));
    children.push(child);
    child.start();
    return child;
  }

  /** `publicUrlFor(urls)` may put a proxy in front of the site's APIs. `settings` add to its environment. */
  async function addSite(name, { copies = 1, settings = {}, publicUrlFor = async (urls) => urls[0] } = {}) {
    const ports = [];
    while (ports.length < copies) ports.push(await freePort());
    const urls = ports.map((port) => `http://127.0.0.1:${port}`);

    const env = {
      DATABASE_URL: await ensureDatabase(postgres.url, name),
      TEMPORAL_ADDRESS: temporal.address,
      TEMPORAL_NAMESPACE: name,
      ENCRYPTION_KEY: randomBytes(32).toString('hex'),
      ADMIN_TOKEN: randomBytes(16).toString('hex'),
      PUBLIC_URL: await publicUrlFor(urls),
      DATA_DIR: join(folder, name),
      ALLOWED_NETWORKS: '127.0.0.0/8',
      RATE_LIMIT_PER_MINUTE: '0',
      ALLOW_SANDBOX: 'true',
      ...settings,
    };
    const half = (command, index) =>
      run(`${name}-${command}-${index}`, ['dist/cli/main.js', command], { ...env, PORT: ports[index] });
    const apis = ports.map((_, index) => half('api', index));
    const workers = ports.map((_, index) => half('worker', index));
    await Promise.all(urls.map((url) => untilAnswering(`${url}/readyz`)));

    const admin = jsonClient(`${urls[0]}/api/v1/admin`, { Authorization: `Bearer ${env.ADMIN_TOKEN}` });
    return { name, env, url: urls[0], urls, admin, apis, workers };
  }

  return {
    folder,
    postgres,
    temporal,
    children,
    run,
    addSite,
    async stop({ keepFolder = false } = {}) {
      await Promise.all(children.map((child) => child.stop('SIGKILL')));
      await Promise.all([postgres.close(), temporal.close()]);
      if (!keepFolder) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** Runs `job(index)` `count` times, `width` at once, and returns the results in order. */
export async function inLanes(count, width, job) {
  const results = new Array(count);
  let taken = 0;

  async function lane() {
    while (taken < count) {
      const index = taken++;
      results[index] = await job(index);
    }
  }
  await Promise.all(Array.from({ length: width }, lane));
  return results;
}

export async function addCards(site, skuId, count) {
  for (let added = 0; added < count; added += 10_000) {
    const cards = Array.from(
      { length: Math.min(10_000, count - added) },
      () => `CARD-${randomBytes(12).toString('hex')}`,
    );
    await site.admin.post(`/skus/${skuId}/cards`, { cards });
  }
}
