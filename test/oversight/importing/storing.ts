import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import Database from 'libsql';
import pg from 'pg';
import { createTables, SCHEMA } from './schema.js';

/** As Go writes it on a machine in China. */
const localTime = (moment: Date) =>
  `${new Date(moment.getTime() + 8 * 3_600_000).toISOString().replace('T', ' ').slice(0, -1)}456789+08:00`;

const IN_SQLITE = {
  m: Number,
  b: Number,
  t: localTime,
  j: (value) => Buffer.from(JSON.stringify(value)),
};

/** Rows are `[table, row]`, and may come one at a time. */
export function insertIntoSqlite(db, rows): void {
  const statements = Object.fromEntries(
    Object.entries(SCHEMA).map(([table, columns]) => [
      table,
      db.prepare(`insert into ${table} values (${columns.map(() => '?')})`),
    ]),
  );
  const cellOf = (value, kind) => (value === undefined || value === null ? null : (IN_SQLITE[kind]?.(value) ?? value));

  db.exec('begin');
  for (const [table, row] of rows) statements[table].run(SCHEMA[table].map(([name, kind]) => cellOf(row[name], kind)));
  db.exec('commit');
}

export function createSqlite(file: string) {
  mkdirSync(dirname(file), { recursive: true });
  const db = new Database(file);
  db.exec(
    `pragma journal_mode = wal; pragma synchronous = off; pragma wal_autocheckpoint = 0; ${createTables('sqlite')}`,
  );
  return db;
}

export function writeFolder(shop, folder: string, database = 'driver: sqlite\n  dsn: ./db/dujiao.db'): void {
  const files = { 'config.yml': `app:\n  secret_key: ${shop.secretKey}\ndatabase:\n  ${database}\n`, ...shop.files };
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** As a stopped shop leaves it: the later half of the rows, and what `statements` change, are only in the `-wal`. */
export function storeInSqlite(shop, folder: string, statements = ''): void {
  const scratch = mkdtempSync(join(tmpdir(), 'waystation-old-shop-'));
  const db = createSqlite(join(scratch, 'dujiao.db'));
  const half = Math.floor(shop.rows.length / 2);

  insertIntoSqlite(db, shop.rows.slice(0, half));
  db.exec('pragma wal_checkpoint(truncate)');
  insertIntoSqlite(db, shop.rows.slice(half));
  db.exec(`${shop.statements.join(';')}; ${statements}`);

  // Closing would fold the log in.
  writeFolder(shop, folder);
  mkdirSync(join(folder, 'db'), { recursive: true });
  for (const name of ['dujiao.db', 'dujiao.db-wal']) copyFileSync(join(scratch, name), join(folder, 'db', name));
  db.close();
  rmSync(scratch, { recursive: true });
}

export async function storeInPostgres(shop, folder: string, url: string): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(createTables('postgres'));
    for (const table of Object.keys(SCHEMA)) {
      const rows = JSON.stringify(shop.rows.filter(([name]) => name === table).map(([, row]) => row));
      await client.query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [rows]);
      if (table !== 'settings') await client.query(`select setval('${table}_id_seq', max(id)) from ${table}`);
    }
    await client.query(shop.statements.join(';'));
  } finally {
    await client.end();
  }

  const { host, port, user, password, database } = client;
  const dsn = `host=${host} port=${port} user=${user} password='${password ?? ''}' dbname=${database} sslmode=disable`;
  writeFolder(shop, folder, `driver: postgres\n  dsn: ${dsn}`);
}
