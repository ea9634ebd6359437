import { readFileSync } from 'node:fs';
import pg from 'pg';
import { beforeAll, expect, test } from 'vitest';
import { Vault } from '../../activities/platform/common/vault.js';
import { opens } from '../../activities/platform/keys/key-check.js';
import { createDatabase } from '../support/site.js';
import { runCommand, scratchFolder } from './command.js';
import { siteWithEverySecret } from './every-secret.js';

/** Binary columns that are not sealed. One that depends on the key belongs in rotate.ts's FINGERPRINTS instead. */
const NOT_SEALED = {
  'account_links.token_hash': 'SHA-256, with no key',
  'buyer_sessions.token_hash': 'SHA-256, with no key',
  'cards.fingerprint': 'recomputed by rotation',
  'coupon_uses.visitor': "keyed, but rotation only forgets a guest's address, and their email still counts",
  'gift_cards.fingerprint': 'recomputed by rotation',
  'images.content': 'public',
  'operator_tokens.token_hash': 'SHA-256, with no key',
  'operators.setup_token_hash': 'SHA-256, with no key',
  'payouts.confirmation_hash': 'SHA-256, with no key',
  'recovery_codes.code_hash': 'SHA-256, with no key',
  'scaled_images.content': 'public',
  'standing_coupon_uses.visitor': 'a view of coupon_uses',
  'throttles.key': 'keyed, but rotation only resets counts that last an hour',
  'webhooks.digest': 'SHA-256, with no key',
};

const OURS = "not in ('pg_catalog', 'information_schema')";

let env;
beforeAll(async () => {
  env = await siteWithEverySecret();
});

async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/** Every value of every table in any schema, as `table.column`. It shares no listing with backup or rotation. */
async function valuesOf(url) {
  const tables = await query(url, `select schemaname, tablename from pg_tables where schemaname ${OURS}`);
  const selects = tables.map(
    ({ schemaname, tablename }) =>
      `select '${tablename}.' || cell.key as place, cell.value from ${schemaname}.${tablename} t, jsonb_each_text(to_jsonb(t)) cell`,
  );
  return query(url, `select * from (${selects.join(' union all ')}) every where value is not null order by 1, 2`);
}

const isSealed = ({ place }) => place.includes('.sealed_');
const bytesOf = (value) => Buffer.from(value.slice(2), 'hex');

function opened(values, hexKey) {
  const vault = new Vault(Buffer.from(hexKey, 'hex'));
  return values
    .filter(({ place }) => !place.endsWith('.fingerprint'))
    .map((each) => `${each.place} ${isSealed(each) ? vault.open(bytesOf(each.value)) : each.value}`)
    .sort();
}

/** Where a value sealed under this key lies, also as hex or base64 inside text or JSON. */
function placesThatOpenWith(hexKey, values) {
  const key = Buffer.from(hexKey, 'hex');
  const candidates = (value) => [
    ...(value.match(/[0-9a-f]{58,}/g) ?? []).map((text) => Buffer.from(text, 'hex')),
    ...(value.match(/[\w+/-]{39,}/g) ?? []).map((text) => Buffer.from(text, 'base64')),
  ];
  const found = values.filter(({ value }) => candidates(value).some((bytes) => opens(key, bytes)));
  return [...new Set(found.map(({ place }) => place))].sort();
}

async function columnsWhere(condition) {
  const columns = await query(
    env.DATABASE_URL,
    `select table_name || '.' || column_name as place from information_schema.columns
    where table_schema ${OURS} and ${condition}`,
  );
  return columns.map(({ place }) => place).sort();
}

test('all data is in ordinary tables of one schema, which is all that a backup copies', async () => {
  const others = `select relname from pg_class join pg_namespace n on n.oid = relnamespace
    where nspname ${OURS} and (relkind in ('p', 'm', 'f') or (relkind in ('r', 'S') and nspname <> 'public'))`;

  expect(await query(env.DATABASE_URL, others)).toEqual([]);
});

test('every binary column is either sealed, or listed here with the reason why it outlives a key', async () => {
  const unsealed = await columnsWhere("udt_name in ('bytea', '_bytea') and not starts_with(column_name, 'sealed_')");

  expect(unsealed).toEqual(Object.keys(NOT_SEALED).sort());
});

test('secrets lie in the sealed columns and nowhere else, and every-secret.ts fills each of those', async () => {
  const sealedColumns = await columnsWhere("starts_with(column_name, 'sealed_')");

  expect(placesThatOpenWith(env.ENCRYPTION_KEY, await valuesOf(env.DATABASE_URL))).toEqual(sealedColumns);
});

test('backup, restore and rotation keep every value, and leave under the old key only a planted mistake', async () => {
  const cwd = scratchFolder();
  const copy = { ...env, DATABASE_URL: await createDatabase() };
  const original = await valuesOf(env.DATABASE_URL);

  expect(await runCommand(['backup', 'site.backup'], { cwd, env })).toMatchObject({ code: 0 });
  expect(await runCommand(['restore', 'site.backup'], { cwd, env: copy })).toMatchObject({ code: 0 });
  expect(await valuesOf(copy.DATABASE_URL)).toEqual(original);

  await query(
    copy.DATABASE_URL,
    "create table planted as select jsonb_build_array(encode(sealed_value, 'base64')) as note from settings",
  );
  const { output } = await runCommand(['rotate-key'], { cwd, env: copy });
  const newKey = readFileSync(output.match(/New key: (.*)/)[1], 'utf8').trim();
  const rotated = await valuesOf(copy.DATABASE_URL);

  expect(placesThatOpenWith(env.ENCRYPTION_KEY, rotated)).toEqual(['planted.note']);
  const unplanted = rotated.filter(({ place }) => place !== 'planted.note');
  expect(opened(unplanted, newKey)).toEqual(opened(original, env.ENCRYPTION_KEY));
});
