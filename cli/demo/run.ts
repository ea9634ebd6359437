import { messageOf } from '../../activities/platform/common/errors.js';
import { namespaceUrl } from '../../activities/platform/outbox/links.js';
import { runWorker } from '../halves.js';
import type { Lifetime } from '../lifetime.js';
import { hostPostgres, hostTemporal, isServed } from '../servers.js';
import { ensureAccounts, showAccounts } from './accounts.js';
import { claimFolder, discardSites, readRecord, writeRecord } from './folder.js';
import { removeInfo, writeInfo } from './info.js';
import type { Demo, Scene } from './scene.js';
import { channelScene } from './scene-channels.js';
import { orderScene } from './scene-order.js';
import { payoutScene } from './scene-payout.js';
import { reconciliationScene } from './scene-reconciliation.js';
import { bold, dim, heading, line, step } from './screen.js';
import { pointAtSuppliers, seedChain, syncStock } from './seed-chain.js';
import { type DemoSite, letterOf, openDemoSite } from './sites.js';

/** Stock is synced last, after every scene that buys. */
const SCENES: Scene[] = [
  ensureAccounts,
  orderScene,
  channelScene,
  payoutScene,
  reconciliationScene,
  ({ sites, seeded }) => syncStock(sites, seeded),
];

export const DEMO_DEFAULTS = { sites: 3, cards: 1000, port: 8100 };

export interface DemoOptions {
  dataDir: string;
  sites?: number;
  cards?: number;
  port?: number;
  info?: string;
}

export async function runDemo(options: DemoOptions, lifetime: Lifetime): Promise<void> {
  const { dataDir, info } = options;
  const earlier = readRecord(dataDir);
  const port = options.port ?? earlier?.port ?? DEMO_DEFAULTS.port;
  const count = earlier?.seeded?.sites.length ?? options.sites ?? DEMO_DEFAULTS.sites;
  if (options.sites && options.sites !== count) {
    throw new Error(`${dataDir} holds a demo of ${count} sites. Leave out --sites, or choose another --data-dir.`);
  }
  claimFolder(dataDir, port);
  if (info && !isServed(dataDir)) removeInfo(info);

  const letters = Array.from({ length: count }, (_, index) => letterOf(index));
  console.log(`${bold('Waystation demo')}: ${letters.join(' → ')}, where each site resells the next`);
  console.log(dim(earlier?.seeded ? `Carrying on with the data in ${dataDir}` : `Setting up in ${dataDir}`));

  const postgresUrl = await hostPostgres(dataDir, 'demo', lifetime);
  if (!earlier?.seeded) await discardSites(dataDir, postgresUrl);
  await hostTemporal(dataDir, lifetime);

  const sites: DemoSite[] = [];
  for (const index of letters.keys()) {
    sites.push(await openDemoSite(index, { dataDir, postgresUrl, firstPort: port }, lifetime));
  }
  const [storefront] = sites;
  if (!storefront) throw new Error('The demo needs at least one site');
  if (earlier?.seeded && earlier.port !== port) await pointAtSuppliers(sites, earlier.seeded);
  await Promise.all(sites.map(({ site }) => runWorker(site, lifetime)));

  const seeded = earlier?.seeded ?? (await seedChain(sites, options.cards ?? DEMO_DEFAULTS.cards));
  writeRecord(dataDir, { port, seeded });

  const demo = { dataDir, sites, storefront, seeded, lifetime };
  for (const scene of SCENES) {
    await scene(demo).catch((error) => {
      if (!earlier?.seeded) throw error;
      // Whoever has used the sites since may have changed what a scene relies on.
      console.error(`Skipped a part of the demo: ${messageOf(error)}`);
    });
  }
  showWaysIn(demo);
  showAccounts(demo);
  if (info) writeInfo(info, demo);
  console.log(`\n${bold('Ready.')} Press Ctrl-C to stop.`);
}

function showWaysIn({ sites, storefront }: Demo): void {
  heading('Look around');
  for (const site of sites) step(site, `${site.url}  ${dim(`admin token ${site.adminToken}`)}`);
  line(`Temporal UI  ${namespaceUrl(storefront.site)}`);
  line(dim(`curl -H "Authorization: Bearer ${storefront.adminToken}" ${storefront.url}/api/v1/admin/orders`));
}
