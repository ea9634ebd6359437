import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import pg from 'pg';
import { beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { addCardProduct, addManualProduct } from '../support/goods.js';
import { addPeer, peerClient } from '../support/peer.js';
import { createDatabase, startSite } from '../support/site.js';
import { runCommand, scratchFolder } from './command.js';

// Text that the COPY format must escape, its end marker included.
const AWKWARD = 'a\\.\n\\.\n\t\\N \u2028 中';

/** A site that has sold one of 2,500 cards, which is more than one batch of a rotation. */
async function tradedSite() {
  const shop = await startSite({ worker: false });
  const goods = await addCardProduct(shop, { count: 2500 });
  await addManualProduct(shop);
  const peer = await addPeer(shop);
  await shop.db.updateTable('buyers').set({ name: AWKWARD }).execute();
  const order = await peer.buy(goods.skuId);
  return { shop, goods, peer, order };
}

async function expectTradingOn(env, { goods, peer, order }) {
  const shop = await startSite({ env, worker: false });
  onTestFinished(shop.stop);
  const client = peerClient(shop.url, peer.credential);

  expect((await client.read(order)).fulfillment.payload).toBe(goods.cards[0]);
  expect((await client.read(await client.buy(goods.skuId))).fulfillment.payload).toBe(goods.cards[1]);
  expect(await client.balance()).toBe('980.00');
  // Fingerprints still recognise a card that is already in stock.
  await shop.admin.send('POST', `/skus/${goods.skuId}/cards`, { cards: [goods.cards.at(-1)] });
  await shop.admin.post(`/skus/${goods.skuId}/cards`, { cards: ['A-NEW-CARD'] });
  expect((await client.get(`/products/${goods.productId}`)).product.skus[0].stock_quantity).toBe(2499);
  await expect(shop.site.pool.query('delete from ledger_entries')).rejects.toThrow('append-only');
  await shop.expectCleanBooks();
}

async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/** A digest of every table's rows, and every constraint. */
async function contentsOf(url) {
  const tables = await query(url, "select tablename from pg_tables where schemaname = 'public' order by 1");
  const digests = tables.map(
    ({ tablename }) =>
      `select '${tablename}' as name, md5(string_agg(t::text, '' order by t::text)) from ${tablename} t`,
  );
  const constraints = `select conname::text, pg_get_constraintdef(oid) from pg_constraint where connamespace = 'public'::regnamespace`;
  return query(url, `${[...digests, constraints].join(' union all ')} order by 1, 2`);
}

/** As on a managed service, where nobody is a superuser. */
async function databaseOfPlainUser() {
  const name = `plain_${randomBytes(6).toString('hex')}`;
  await query(inject('postgresUrl'), `create user ${name} password 'plain'`);
  await query(inject('postgresUrl'), `create database ${name} owner ${name}`);
  return `postgres://${name}:plain@${new URL(inject('postgresUrl')).host}/${name}`;
}

describe('a backup of a running site', () => {
  let traded: Awaited<ReturnType<typeof tradedSite>>;
  beforeAll(async () => {
    traded = await tradedSite();
    return traded.shop.stop;
  });

  async function backUp() {
    const cwd = scratchFolder();
    expect(await runCommand(['backup', 'site.backup'], { cwd, env: traded.shop.env })).toMatchObject({ code: 0 });
    return { cwd, file: join(cwd, 'site.backup') };
  }

  test('restores every row, with no superuser, and the site trades on', async () => {
    const { cwd, file } = await backUp();
    const env = { ...traded.shop.env, DATABASE_URL: await databaseOfPlainUser() };

    expect(await runCommand(['restore', file], { cwd, env })).toMatchObject({ code: 0 });

    expect(await contentsOf(env.DATABASE_URL)).toEqual(await contentsOf(traded.shop.env.DATABASE_URL));
    expect(gunzipSync(readFileSync(file)).toString()).not.toContain(traded.goods.cards[0]);
    await expectTradingOn(env, traded);
  });

  test('moves into an embedded database, given the key file', async () => {
    const { cwd, file } = await backUp();
    expect((await runCommand(['restore', file, '--data-dir', '.'], { cwd })).output).toContain('has no encryption.key');
    writeFileSync(join(cwd, 'encryption.key'), traded.shop.env.ENCRYPTION_KEY);

    expect(await runCommand(['restore', file, '--data-dir', '.'], { cwd })).toMatchObject({ code: 0 });

    expect(await runCommand(['audit', '--data-dir', '.'], { cwd })).toMatchObject({ code: 0 });
  });

  test('is refused whole when damaged, newer, under another key or aimed at a database in use', async () => {
    const { cwd, file } = await backUp();
    const bytes = readFileSync(file);
    const newer = gunzipSync(bytes).toString().replace('"migrations":[', '"migrations":["9999-future.sql",');
    const empty = { ...traded.shop.env, DATABASE_URL: await createDatabase() };

    const refusals = [
      [bytes.subarray(0, bytes.length / 2), empty, 'cannot be read'],
      [Buffer.concat([bytes.subarray(0, -8), Buffer.alloc(8)]), empty, 'cannot be read'],
      [gzipSync('hello\n'), empty, 'not a Waystation backup'],
      [gzipSync(newer), empty, 'a newer Waystation'],
      [bytes, { ...empty, ENCRYPTION_KEY: 'ab'.repeat(32) }, 'ENCRYPTION_KEY is not the key'],
      [bytes, traded.shop.env, 'not empty'],
    ];
    for (const [content, env, message] of refusals) {
      writeFileSync(join(cwd, 'given'), content);
      const ending = await runCommand(['restore', 'given'], { cwd, env });
      expect(ending).toEqual({ code: 1, output: expect.stringContaining(message) });
    }
    expect(await query(empty.DATABASE_URL, "select from pg_tables where schemaname = 'public'")).toEqual([]);
  });
});

test('rotation refuses a running site, changes all or nothing, and leaves only the new key fitting', async () => {
  const cwd = scratchFolder();
  const traded = await tradedSite();
  const { env } = traded.shop;
  const rotate = () => runCommand(['rotate-key'], { cwd, env });

  expect(await rotate()).toEqual({ code: 1, output: expect.stringContaining('Stop every API and worker') });
  expect(existsSync(join(cwd, 'data'))).toBe(false);
  await traded.shop.stop();

  await query(env.DATABASE_URL, "create table zz_last as select 'garbage'::bytea as sealed_note");
  const before = await contentsOf(env.DATABASE_URL);
  expect(await rotate()).toEqual({ code: 1, output: expect.stringContaining('zz_last.sealed_note') });
  expect(await contentsOf(env.DATABASE_URL)).toEqual(before);
  await query(env.DATABASE_URL, 'drop table zz_last');

  const { code, output } = await rotate();
  expect(code).toBe(0);
  const newKey = readFileSync(output.match(/New key: (.*)/)[1], 'utf8').trim();
  await expect(startSite({ env, worker: false })).rejects.toThrow('ENCRYPTION_KEY is not the key');
  // With the setting gone, the right one is found among the key files.
  expect((await runCommand(['doctor'], { cwd, env: { DATABASE_URL: env.DATABASE_URL } })).output).toMatch(/ok +Key/);
  await expectTradingOn({ ...env, ENCRYPTION_KEY: newKey }, traded);
});
