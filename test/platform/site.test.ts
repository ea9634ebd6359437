import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openSite } from '../../activities/platform/site.js';
import { readConfig } from '../../cli/config.js';
import { jsonClient } from '../support/http.js';
import { createDatabase, eventually, startSite } from '../support/site.js';

let shop;
beforeAll(async () => {
  shop = await startSite({ schedules: true });
});
afterAll(() => shop.stop());

test('it is healthy and ready', async () => {
  expect(await jsonClient(shop.url).get('/healthz')).toEqual({ ok: true });
  await eventually(async () => expect((await jsonClient(shop.url).get('/readyz')).outbox.waiting).toBe(0));
});

test('the worker schedules the sweep and runs it at the start', async () => {
  await eventually(async () => {
    expect(await shop.temporal.workflow.getHandle('sweep-now').result()).toBeTypeOf('object');
  });
  const schedule = await shop.temporal.schedule.getHandle('waystation-sweep').describe();
  expect(schedule.spec.intervals[0].every).toBe(300_000);
});

test('the OpenAPI document comes from the schemas', async () => {
  const document = await jsonClient(shop.url).get('/api/v1/admin/openapi.json');
  const { schema } = document.paths['/settings/general'].put.requestBody.content['application/json'];
  expect(schema.properties.site_name).toMatchObject({ type: 'string', maxLength: 100 });
});

test('copies that start together migrate once', async () => {
  const config = readConfig({ ...shop.env, DATABASE_URL: await createDatabase() });
  const copies = await Promise.all(Array.from({ length: 4 }, () => openSite(config)));

  const { rows } = await copies[0].pool.query(
    'select count(*) as applied, count(distinct applied_at) as runs from migrations',
  );
  await Promise.all(copies.map((copy) => copy.close()));
  expect(rows[0].applied).toBeGreaterThan(5);
  expect(rows[0].runs).toBe(1);
});

test('another key or currency is refused by name', async () => {
  const open = (change) => openSite(readConfig({ ...shop.env, ...change }));
  await expect(open({ ENCRYPTION_KEY: randomBytes(32).toString('hex') })).rejects.toThrow(/ENCRYPTION_KEY/);
  await expect(open({ CURRENCY: 'USD' })).rejects.toThrow(/CURRENCY is USD.*CNY/);
});

test.each([
  ['PORT', 'eighty'],
  ['DATABASE_URL', 'mysql://db'],
  ['TEMPORAL_ADDRESS', 'http://temporal'],
  ['ENCRYPTION_KEY', 'short'],
  ['ALLOWED_NETWORKS', '10.0.0.0/99'],
  ['TEMPORAL_TLS_CA_FILE', '/no/such/file'],
  ['PUBLIC_URL', 'shop.example'],
  ['PUBLIC_URL', 'https://example.com/shop'],
  ['PUBLIC_URL', 'https://example.com/?shop'],
  ['PUBLIC_URL', 'https://owner@example.com'],
])('a bad %s is named', (name, value) => {
  expect(() => readConfig({ [name]: value })).toThrow(name);
});
