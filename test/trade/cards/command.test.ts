import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCommand, scratchFolder, startCommand } from '../../cli/command.js';
import { listen } from '../../support/http.js';
import { startSite } from '../../support/site.js';
import { cardShop } from './shop.js';

let running;
let shop;

beforeAll(async () => {
  running = await startSite({ worker: false });
  shop = cardShop(running);
});
afterAll(() => running.stop());

function importing(name, content, sku, ...more) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, name), content);
  const site = ['--url', `${running.url}/`, '--token', running.env.ADMIN_TOKEN];
  return startCommand(['cards', 'import', name, '--sku', String(sku), ...site, ...more], { cwd });
}

test('a file is previewed, imported, and then known', async () => {
  const sku = await shop.newSku();
  const file = iconv.encode('卡密,備註\n"點數,1",a\n007,b', 'big5');
  const run = async (...more) => (await importing('三月 1.csv', file, sku, '--encoding', 'big5', ...more).ended).output;

  expect(await run('--preview')).toMatch(/line 2: 點數,1\n.*Would import 2 of 2 cards/s);
  expect(await shop.stockOf(sku)).toBe(0);
  const [, batchId] = /Imported 2 of 2 cards as batch (\d+)/.exec(await run());
  expect(await shop.secretsOf(batchId)).toEqual(['點數,1', '007']);
  expect(await run()).toMatch(/Duplicates left out: 2\n {2}line 2: in batch .*Imported 0 of 2/s);
  expect(await run('--allow-duplicates')).toContain('Imported 2 of 2');
});

test('a question names the options that answer it', async () => {
  const sku = await shop.newSku();
  const run = async (...more) => (await importing('a.csv', '卡号,卡密\n8800001,1234', sku, ...more).ended).output;

  expect(await run()).toMatch(/--columns 1,2 .*Nothing was imported/);
  await run('--columns', '1,2', '--separator', '--', '--unit-cost', '2');
  expect(await shop.deliveredBy(sku, 1)).toBe('8800001--1234');
});

test('progress is shown, and an import that is interrupted stores nothing', async () => {
  const sku = await shop.newSku();
  const blocker = await running.site.pool.connect();
  await blocker.query("select pg_advisory_lock(hashtextextended('card-import', 0))");

  const command = importing('a.txt', 'i1\ni2', sku);
  await command.waitFor(/Checking 2 cards for duplicates/);
  await command.signal('SIGINT');
  await running.admin.get('/site');
  blocker.release(true);

  expect((await shop.upload(sku, 'i1\ni2')).body).toMatchObject({ imported: 2, duplicates: 0 });
});

test('failures exit with 1 and say what became of the cards', async () => {
  const sku = await shop.newSku();
  const proxy = await listen(() => ({ status: 504, body: 'Gateway Time-out' }));
  const outcomes = [
    [importing('a.csv', 'a,b', sku).ended, /line 1: .*several columns.*Nothing was imported/],
    [importing('a.txt', 'a', sku, '--token', 'wrong').ended, /token.*Nothing was imported/],
    [importing('a.txt', 'a', sku, '--url', proxy.url).ended, /answered 504.*importing again/],
    [
      runCommand(['cards', 'import', 'gone.txt', '--sku', '1', '--url', running.url, '--token', 't'], {}),
      /no such file.*gone.txt/,
    ],
  ];

  for (const [ended, cause] of outcomes) expect(await ended).toEqual({ code: 1, output: expect.stringMatching(cause) });
  await proxy.close();
});
