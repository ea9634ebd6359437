import { expect, onTestFinished, test } from 'vitest';
import { startSandbox } from '../../sandbox/index.js';
import { addChannel } from '../support/gateways.js';
import { connect } from '../support/goods.js';
import { listen } from '../support/http.js';
import { createDatabase, eventually, startSite } from '../support/site.js';
import { runCommand, scratchFolder } from './command.js';

test('doctor passes a healthy site, and names each thing that is wrong with a sick one', async () => {
  const cwd = scratchFolder();
  const shop = await startSite();
  onTestFinished(shop.stop);
  await eventually(async () => expect(await runCommand(['doctor'], { cwd, env: shop.env })).toMatchObject({ code: 0 }));

  const stranger = await listen(() => ({
    status: 401,
    headers: { Date: new Date(Date.now() - 3_600_000).toUTCString() },
    body: { ok: false, error_code: 'timestamp_expired', error_message: 'too old' },
  }));
  onTestFinished(stranger.close);
  await shop.db
    .insertInto('connections')
    .values({ name: 'Late', site_url: stranger.url, api_key: 'key', sealed_api_secret: shop.site.vault.seal('secret') })
    .execute();
  await shop.site.pool.query(`
    insert into outbox (workflow, key, attempts, created_at, available_at)
    values ('any', 'old', 9, now() - interval '1 hour', now() + interval '1 hour')`);

  const env = { ...shop.env, PUBLIC_URL: stranger.url, TEMPORAL_TASK_QUEUE: 'unserved' };
  const { code, output } = await runCommand(['doctor'], { cwd, env });

  expect(code).toBe(1);
  expect(output).toMatch(/problem +Temporal +no worker has polled the queue unserved/);
  expect(output).toMatch(/problem +Outbox +\d+ messages wait/);
  expect(output).toMatch(/problem +Clock +3\d{3} s ahead of Late/);
  expect(output).toMatch(/problem +Public URL .* answers HTTP 401/);
  expect(output).toMatch(/problem +Suppliers +Late: This server's clock .*HTTP 401 timestamp_expired/);
});

test('doctor tests each supplier and channel that is switched on', async () => {
  const [shop, supplier, sandbox] = await Promise.all([
    startSite({ worker: false }),
    startSite({ worker: false }),
    startSandbox(),
  ]);
  onTestFinished(() => Promise.all([shop.stop(), supplier.stop(), sandbox.close()]));
  await connect(shop, supplier, { name: 'Rich' });
  await connect(shop, supplier, { name: 'Poor', balance: '5.00', low_balance_threshold: '10' });
  const stale = await connect(shop, supplier, { name: 'Stale' });
  await shop.admin.patch(`/connections/${stale.id}`, { api_secret: 'another-secret' });

  const unruly = await listen(() => ({ status: 404, body: '<html>' }));
  onTestFinished(unruly.close);
  await addChannel(shop, sandbox, 'tetheru', { name: 'Good' });
  await addChannel(shop, sandbox, 'tetheru', { name: 'Lost', settings: { baseUrl: unruly.url } });
  await addChannel(shop, sandbox, 'tetheru', { name: 'Resting', is_enabled: false });

  const { output } = await runCommand(['doctor'], { cwd: scratchFolder(), env: shop.env });

  expect(output).toMatch(/ok +Suppliers +Rich: our balance is 1000.00 CNY/);
  expect(output).toMatch(/warning +Suppliers +Poor: our balance is only 5.00 CNY/);
  expect(output).toMatch(/problem +Suppliers +Stale: The API secret does not match/);
  expect(output).toMatch(/ok +Channels +Good: it passes/);
  expect(output).toMatch(/problem +Channels +Lost: Check the base URL/);
  expect(output).not.toMatch(/Resting|ok +Channels +Lost/);
});

test('doctor leaves a database that is out of date as it is', async () => {
  const options = { cwd: scratchFolder(), env: { DATABASE_URL: await createDatabase() } };

  await runCommand(['doctor'], options);

  expect(await runCommand(['doctor'], options)).toEqual({
    code: 1,
    output: expect.stringMatching(/it has 0 of \d+ migrations/),
  });
});
