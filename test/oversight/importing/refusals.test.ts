import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { importShop } from '../../../activities/oversight/importing/import-shop.js';
import { OldShop } from '../../../activities/oversight/importing/source/old-shop.js';
import { scratchFolder } from '../../cli/command.js';
import { startSite } from '../../support/site.js';
import { exampleShop } from './example-shop.js';
import { ShopBuilder } from './old-shop.js';
import { storeInSqlite } from './storing.js';
import { importFrom, moveIn, notesOf, totalsOf } from './support.js';

const { old } = exampleShop();
let shop;
let before;

/** Every table's rows, so that whatever an import left behind would show. */
async function contents() {
  const { rows } = await sql`
    select tablename, query_to_xml(format('select * from %I', tablename), false, false, '')::text as content
    from pg_tables where schemaname = current_schema() order by tablename`.execute(shop.db);
  return rows;
}

async function expectRefusal(importing, code: string, cause: RegExp) {
  const refusal = await importing.catch((error) => error);
  expect(refusal).toMatchObject({ code, message: expect.stringMatching(cause) });
  expect(refusal.wording.zh).toMatch(/\p{Script=Han}/u);
  expect(await contents()).toEqual(before);
}

function storedShop() {
  const folder = scratchFolder();
  storeInSqlite(old, folder);
  return folder;
}

beforeAll(async () => {
  shop = await startSite({ worker: false });
  before = await contents();
});
afterAll(() => shop.stop());

test('a preview stores nothing, and reads the rows that are only in the -wal', async () => {
  const folder = storedShop();
  const preview = async () => totalsOf(await importFrom(shop.site, { folder }, { preview: true })).orders;
  expect(await preview()).toEqual(['15', '15']);
  expect(await contents()).toEqual(before);

  rmSync(join(folder, 'db/dujiao.db-wal'));
  expect(Number((await preview())[0])).toBeLessThan(15);
});

test.each([
  ['a wrong secret key', { env: { APP_SECRET_KEY: 'another' } }, 'wrong_secret_key', /app\.secret_key\) is wrong/],
  ['a missing table', { statements: 'drop table card_secrets' }, 'missing_table', /missing the table card_secrets\./],
  [
    'an older schema',
    { statements: 'alter table order_items drop sku_id' },
    'older_schema',
    /order_items\.sku_id.*upgrade/,
  ],
  [
    'a value that is no JSON',
    { statements: "update products set tags = '[' where id = 41" },
    'bad_value',
    /products\.tags of row 41/,
  ],
  [
    'another currency',
    { statements: `update settings set value_json = '{"currency":"USD"}'` },
    'other_currency',
    /CURRENCY=USD/,
  ],
  [
    'a fault found late',
    { statements: "update gift_cards set expires_at = 'soon'" },
    'bad_value',
    /gift_cards\.expires_at/,
  ],
  [
    'one number on two orders',
    { statements: "update orders set order_no = 'DJ1' where parent_id is null" },
    'bad_value',
    /orders.*order_no/,
  ],
])('%s is named, and nothing is stored', async (_name, options, code, cause) => {
  await expectRefusal(moveIn(shop, old, options), code, cause);
});

test('a folder, a file or a server that is not the shop is named', async () => {
  const folder = storedShop();
  const from = (location) => importFrom(shop.site, { folder, ...location });

  await expectRefusal(from({ folder: join(folder, 'db') }), 'no_config', /no config\.yml/);
  await expectRefusal(from({ database: join(folder, 'none.db') }), 'no_database', /none\.db/);
  await expectRefusal(from({ database: join(folder, 'uploads/logo.svg') }), 'bad_database', /not a database/);

  const elsewhere = new URL(shop.env.DATABASE_URL);
  elsewhere.pathname = 'no_such_shop';
  await expectRefusal(from({ database: elsewhere.href }), 'bad_database', /"no_such_shop" does not exist/);

  writeFileSync(join(folder, 'config.yml'), 'app:\n  secret_key: "top-secret\ndatabase: [');
  await expectRefusal(from({}), 'bad_config', /^config\.yml is not valid YAML at line \d \(\w+\)\.$/);
});

test('a shop that writes during the import is still running', async () => {
  const folder = storedShop();
  const onProgress = () => appendFileSync(join(folder, 'db/dujiao.db-wal'), 'x');
  await expectRefusal(importFrom(shop.site, { folder }, { onProgress }), 'still_running', /Stop it first/);
});

test('books that would fail the audit are not kept', async () => {
  const strict = {
    activities: {},
    audit: [{ rule: 'No orders', breaches: sql`select order_no as breach from orders` }],
  };
  const source = await OldShop.open({ folder: storedShop() });
  await expectRefusal(
    importShop(shop.site, [strict], source).finally(() => source.close()),
    'books_unsound',
    /DJ2026/,
  );
});

test('an older shop comes over without what it never had, and the report says what that is', async () => {
  const statements = `drop table gift_cards; alter table products drop wholesale_prices;
    delete from settings where key like 'migration/%';
    update payment_channels set provider_type = 'epusdt' where name = 'USDT';
    update card_secrets set sku_id = 0 where secret = 'the same link';
    update card_secrets set secret = cast(x'bfa8c3dc' as text) where secret = 'M3'`;
  const report = await moveIn(shop, old, { statements, preview: true });

  expect(notesOf(report)).toMatchObject({
    older_schema: ['products.wholesale_prices', 'gift_cards'],
    channel_left: [expect.stringContaining('GMPay'), expect.stringContaining('Stripe')],
    damaged_cards: ['Batch 1: 1 card', 'Batch 2: 1 card'],
  });
  expect(totalsOf(report)).toMatchObject({ unsold_cards: ['15', '11'], channels: ['4', '2'] });
});

test("a key that nothing can check is said to be so, where guests' passwords rest on it", async () => {
  const small = new ShopBuilder();
  small.order(small.guest('a@example.com', 'pw123456'), [{ sku: small.sku(small.product('a'), '1'), cards: ['A'] }]);
  expect(notesOf(await moveIn(shop, small, { preview: true }))).toEqual({ unchecked_key: [] });

  small.secretKey = '';
  await expectRefusal(moveIn(shop, small), 'wrong_secret_key', /is missing from config\.yml/);
});

test('a shop of many pages comes over whole', async () => {
  const large = new ShopBuilder();
  const [sku, member] = [large.sku(large.product('a'), '0.10'), large.member('a@example.com', { balance: '200' })];
  for (let index = 0; index < 1100; index += 1) large.order(member, [{ sku, cards: [`card ${index % 700}`] }]);

  expect(totalsOf(await moveIn(shop, large, { preview: true }))).toMatchObject({
    orders: ['1100', '1100'],
    sold_cards: ['1100', '1100'],
    statement_entries: ['1101', '1101'],
    paid: ['110.00', '110.00'],
    balances: ['90.00', '90.00'],
  });
});

test('of two imports at once, one is refused', async () => {
  await shop.admin.post('/operators', { username: 'boss', password: 'a-new-password', role: 'owner' });
  const [done, refused] = (await Promise.allSettled([moveIn(shop, old), moveIn(shop, old)])).sort((one, other) =>
    one.status.localeCompare(other.status),
  );

  expect(refused.reason).toMatchObject({ code: 'site_not_empty' });
  expect(notesOf(done.value).operator_renamed).toEqual(['boss: boss-2']);
  await shop.expectCleanBooks();
});
