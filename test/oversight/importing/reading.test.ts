import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Big from 'big.js';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import pg from 'pg';
import { expect, test } from 'vitest';
import { spread } from '../../../activities/oversight/importing/orders/amounts.js';
import { money, time } from '../../../activities/oversight/importing/source/cells.js';
import { readShopConfig } from '../../../activities/oversight/importing/source/config.js';
import { urlOf } from '../../../activities/oversight/importing/source/postgres.js';
import { openOldSecret } from '../../../activities/oversight/importing/source/secrets.js';
import { sumOf } from '../../../activities/platform/common/money.js';
import { scratchFolder } from '../../cli/command.js';

const CONFIG = '# 小店\napp:\n  secret_key: 001234567890123456789012e3\n';

function configOf(content, location = {}) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'db'));
  writeFileSync(join(folder, 'db/dujiao.db'), '');
  writeFileSync(join(folder, 'config.yml'), content);
  return readShopConfig({ folder, ...location });
}

test("Dujiao-Next's known ciphertext opens with its key alone", () => {
  const column = '000102030405060708090a0be40eb56af0bfed54c8d78391edf7cfc6001ebb7495497f8724358a1a585002';
  expect(openOldSecret('example-app-secret', column)).toBe('supplier-secret');
  expect(openOldSecret('example-app-secret ', column)).toBeUndefined();
});

test.each([
  ['plain', CONFIG],
  ['with a byte-order mark and CRLF', `\uFEFF${CONFIG.replaceAll('\n', '\r\n')}`],
  ['pasted from a web page', CONFIG.replaceAll(' ', '\u00a0')],
  ['in UTF-16', iconv.encode(CONFIG, 'utf16')],
  ['with a comment in GBK', iconv.encode(CONFIG, 'gbk')],
  ['with options in its DSN', `${CONFIG}database:\n  dsn: file:db/dujiao.db?_pragma=busy_timeout(5000)`],
  ["with a container's path", `${CONFIG}Database:\n  Driver: SQLite\n  dsn: /no-such-app/db/dujiao.db`],
])('a config %s is read', (_name, content) => {
  const { folder, secretKey, database } = configOf(content);
  expect([secretKey, database]).toEqual([
    '001234567890123456789012e3',
    { driver: 'sqlite', file: join(folder, 'db/dujiao.db') },
  ]);
});

test('the environment overrides the config, and --from-database both', () => {
  const env = { APP_SECRET_KEY: ' spaced ', DATABASE_DRIVER: 'postgres', DATABASE_DSN: 'dbname=one' };
  expect(configOf(CONFIG, { env })).toMatchObject({ secretKey: ' spaced ', database: { dsn: 'dbname=one' } });
  expect(configOf(CONFIG, { env, database: 'postgres://db/two' }).database.dsn).toBe('postgres://db/two');
});

test('a DSN of keywords keeps its quoted values', () => {
  const dsn =
    "host=/run/postgresql port=5433 user=shop password='a \\'b@/#' dbname=老店 sslmode=prefer TimeZone=Asia/Shanghai";
  const { host, port, user, password, database, ssl } = new pg.Client(urlOf(dsn));
  expect([host, port, user, password, database, ssl]).toEqual([
    '/run/postgresql',
    5433,
    'shop',
    "a 'b@/#",
    '老店',
    false,
  ]);
});

test.each([
  ['2026-08-07 15:04:05.123456789+08:00', '2026-08-07T07:04:05.123Z'],
  ['2026-08-07 15:04:05.5+00', '2026-08-07T15:04:05.500Z'],
  ['2026-08-07T15:04:05Z', '2026-08-07T15:04:05.000Z'],
  ['2026-08-07 15:04:05 -0330 NST', '2026-08-07T18:34:05.000Z'],
  ['0001-01-01 00:00:00+00:00', undefined],
])('the time %s is read', (written, meant) => {
  expect(time(written)?.toISOString()).toBe(meant);
});

test("SQLite's floats become cents", () => {
  expect([10, 19.9, 0.1 + 0.2, 4796.939999999999, 1e-13, null].map(money)).toEqual([
    '10.00',
    '19.90',
    '0.30',
    '4796.94',
    '0.00',
    '0.00',
  ]);
});

test('a refund is spread over lines exactly, and no line gets more than is left of it', () => {
  const inCents = fc.array(fc.integer({ min: 0, max: 300 }), { minLength: 1, maxLength: 6 });
  const property = fc.property(inCents, fc.nat(), (cents, seed) => {
    const weights = cents.map((each) => (each / 100).toFixed(2));
    const total = ((seed % (cents.reduce((sum, each) => sum + each) + 1)) / 100).toFixed(2);
    const shares = spread(total, weights);

    expect(sumOf(shares)).toBe(total);
    expect(shares.filter((share, index) => new Big(share).lt(0) || new Big(share).gt(weights[index]))).toEqual([]);
  });
  fc.assert(property, { seed: 16, numRuns: 300 });
});
