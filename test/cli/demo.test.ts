import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort, isPortFree } from '../../cli/embedded/ports.js';
import { peerClient } from '../support/peer.js';
import { eventually } from '../support/site.js';
import { isAlive, runCommand, scratchFolder, serverPids, startCommand } from './command.js';

async function threeFreePorts() {
  const port = await freePort();
  return (await isPortFree(port + 1)) && (await isPortFree(port + 2)) ? port : threeFreePorts();
}

async function stockOf(site) {
  const { items } = await peerClient(site.url, site).get('/products');
  const skus = items.flatMap((product) => product.skus);
  return [site.auto_sku_id, site.manual_sku_id].map((id) => skus.find((sku) => sku.id === id).stock_quantity);
}

async function buyCard(site) {
  const peer = peerClient(site.url, site);
  const order = await peer.buy(site.auto_sku_id);
  await eventually(async () => expect((await peer.read(order)).fulfillment.payload).toMatch(/^DEMO-/));
}

test('the demo sells through three sites, and carries on after SIGKILL at any stage', async () => {
  const cwd = scratchFolder();
  const dataDir = join(cwd, 'chain');
  const readInfo = () => JSON.parse(readFileSync(join(cwd, 'info.json'), 'utf8'));
  const start = (port) =>
    startCommand(['demo', '--cards', '20', '--port', port, '--data-dir', dataDir, '--info', 'info.json'], {
      cwd,
      // A real site's settings must not reach it.
      env: { DATABASE_URL: 'postgres://127.0.0.1:1/real', CURRENCY: 'USD' },
    });
  const port = await threeFreePorts();

  const interrupted = start(port);
  await expect.poll(() => existsSync(join(dataDir, 'site-c.token'))).toBe(true);
  await interrupted.signal('SIGKILL');

  const first = start(port);
  await first.waitFor(/Ready\./);
  const { sites, temporal } = readInfo();
  expect(sites.map((site) => site.url)).toEqual([0, 1, 2].map((index) => `http://127.0.0.1:${port + index}`));
  for (const site of sites) expect(await stockOf(site)).toEqual([20, -1]);

  const links = [...first.output.matchAll(/\/namespaces\/site-\w\/workflows\/\S+/g)];
  expect(links.length).toBeGreaterThanOrEqual(4);
  for (const [path] of links) expect((await fetch(`${temporal.ui}/api/v1${path}`)).status).toBe(200);

  await buyCard(sites[0]);
  await first.signal('SIGKILL');

  const second = start(await threeFreePorts());
  await second.waitFor(/Ready\./);
  const moved = readInfo().sites;
  expect(moved).toEqual(sites.map((site) => ({ ...site, url: expect.any(String), database_url: expect.any(String) })));
  for (const site of moved) expect(await stockOf(site)).toEqual([19, -1]);
  await buyCard(moved[0]);
  expect(await runCommand(['audit'], { cwd, env: { DATABASE_URL: moved[0].database_url } })).toMatchObject({ code: 0 });

  expect(await second.signal('SIGINT')).toMatchObject({ code: 0 });
  expect(serverPids(dataDir).filter(isAlive)).toEqual([]);
}, 400_000);

test("the demo keeps out of a real site's folder, and refuses nonsense", async () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'real/postgres'), { recursive: true });

  expect((await runCommand(['demo', '--data-dir', 'real'], { cwd })).output).toContain('holds a real site');
  expect((await runCommand(['demo', '--sites', '0'], { cwd })).output).toContain('a whole number from 1 to 10');
});
