import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { programOf, ROOT } from '../../cli/launch/tools.mjs';
import { startSite } from '../support/site.js';

/** What the driver gives for each of PostgreSQL's types. */
const READ_AS = {
  int2: 'number',
  int4: 'number',
  int8: 'number',
  float8: 'number',
  numeric: 'string',
  text: 'string',
  uuid: 'string',
  bool: 'boolean',
  timestamptz: 'Date',
  date: 'Date',
  bytea: 'Buffer',
  jsonb: 'unknown',
};

const HEADING = `
import type { InsertType, SelectType } from 'kysely';
import type { Tables } from '../../activities/platform/db/schema.js';

type Holds<Claim extends true> = Claim;
type Fits<Given, Wanted> = [Given] extends [Wanted] ? true : false;
type Read<Table extends keyof Tables, Column extends keyof Tables[Table]> = SelectType<Tables[Table][Column]>;
type Written<Table extends keyof Tables, Column extends keyof Tables[Table]> = InsertType<Tables[Table][Column]>;
`;

async function readColumns(db) {
  const { rows } = await sql`
    select table_name as table, column_name as column, udt_name as type, is_nullable = 'YES' as is_nullable,
      column_default is not null or is_identity = 'YES' or is_generated = 'ALWAYS' as has_default,
      table_type = 'VIEW' as is_view
    from information_schema.columns join information_schema.tables using (table_schema, table_name)
    where table_schema = 'public'`.execute(db);
  return rows;
}

/** Each is a fault in words, and a type that is `true` unless the table types have that fault. */
function claimsAbout(columns) {
  const union = (names) => names.map((name) => `'${name}'`).join(' | ');
  const tables = [...new Set(columns.map(({ table }) => table))];

  const aboutTables = tables.map((table) => {
    const names = union(columns.filter((each) => each.table === table).map(({ column }) => column));
    return [`${table} is untyped, or typed with a column that it lacks`, `Fits<keyof Tables['${table}'], ${names}>`];
  });

  const aboutColumns = columns.flatMap(({ table, column, type, is_nullable, has_default, is_view }) => {
    const [read, written] = ['Read', 'Written'].map((form) => `${form}<'${table}', '${column}'>`);
    const readAs = type.startsWith('_') ? `${READ_AS[type.slice(1)]}[]` : READ_AS[type];
    const name = `${table}.${column}`;
    return [
      [`${name} is not typed as ${type}`, `Fits<NonNullable<${read}>, ${readAs}>`],
      // PostgreSQL calls every column of a view nullable.
      !is_view && [`${name} ${is_nullable ? 'can' : 'cannot'} be null`, `Fits<Fits<null, ${read}>, ${is_nullable}>`],
      !is_nullable && !has_default && [`${name} has no default`, `Fits<Fits<undefined, ${written}>, false>`],
    ].filter(Boolean);
  });

  return [['a typed table does not exist', `Fits<keyof Tables, ${union(tables)}>`], ...aboutTables, ...aboutColumns];
}

/** Has the compiler judge each list of claims, and returns the faults of each. */
function faultsIn(...claimLists) {
  const folder = mkdtempSync(join(ROOT, 'dist', 'table-types-'));
  try {
    for (const [list, claims] of claimLists.entries()) {
      const lines = claims.map(([, claim], index) => `export type Claim${index} = Holds<${claim}>;`);
      writeFileSync(join(folder, `claims-${list}.ts`), lines.join('\n') + HEADING);
    }
    const config = { extends: '../../tsconfig.json', include: ['.', '../../activities'], exclude: [] };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));

    const args = [programOf('typescript', 'tsc'), '--noEmit', '--pretty', 'false', '-p', folder];
    const { stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    return claimLists.map((claims, list) => {
      const errors = stdout.matchAll(new RegExp(`claims-${list}\\.ts\\((\\d+),`, 'g'));
      return [...new Set([...errors].map(([, line]) => claims[line - 1][0]))];
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test('the table types agree with the migrated database, and would not after a careless migration', async () => {
  const shop = await startSite({ worker: false });
  const migrated = await readColumns(shop.db);
  await sql`
    alter table outbox add surprise text, drop counterparty, alter workflow drop not null, alter attempts drop default,
      alter signal type bytea using signal::bytea;
    alter table throttles rename to untyped`.execute(shop.db);
  const altered = await readColumns(shop.db);
  await shop.stop();

  const [faults, plantedFaults] = faultsIn(claimsAbout(migrated), claimsAbout(altered));

  expect(faults).toEqual([]);
  expect(plantedFaults).toEqual(
    expect.arrayContaining([
      'a typed table does not exist',
      'untyped is untyped, or typed with a column that it lacks',
      'outbox is untyped, or typed with a column that it lacks',
      'outbox.surprise is not typed as text',
      'outbox.signal is not typed as bytea',
      'outbox.workflow can be null',
      'outbox.attempts has no default',
    ]),
  );
});
