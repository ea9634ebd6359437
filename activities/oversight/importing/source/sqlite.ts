import { chmodSync, copyFileSync, existsSync, mkdtempSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../../platform/common/errors.js';
import { cannotImport } from '../refusal.js';
import type { Cell, SourceDatabase } from './database.js';

/** The latest rows may be only in the `-wal`. The `-shm` is an index of that, which SQLite builds again. */
const PARTS = ['', '-wal', '-journal'];

/** Reads a private copy, because opening a WAL database writes beside it, even to read. */
export async function openSqlite(path: string): Promise<SourceDatabase> {
  if (!existsSync(path)) {
    throw cannotImport(
      'no_database',
      `There is no database at ${path}. Copy it there with its -wal file, or name it with --from-database.`,
      `${path} 处没有数据库。请把它连同 -wal 文件一起复制过来，或用 --from-database 指定位置。`,
    );
  }
  const file = realpathSync(path);
  const before = stampOf(file);
  const folder = mkdtempSync(join(tmpdir(), 'waystation-import-'));
  const removeCopy = () => rmSync(folder, { recursive: true, force: true });

  const unreadable = (error: unknown) =>
    cannotImport(
      'bad_database',
      `${path} cannot be read as a SQLite database (${messageOf(error)}).`,
      `无法把 ${path} 作为 SQLite 数据库读取（${messageOf(error)}）。`,
    );

  const db = await openCopy(file, join(folder, 'shop.db')).catch((error) => {
    removeCopy();
    throw unreadable(error);
  });
  // The copy holds cards in clear. Removed while it is open, it cannot outlive this process, however that ends.
  if (process.platform !== 'win32') removeCopy();

  /** As one JSON value in bytes: the driver cuts text at a NUL, and ends the process over text that is not UTF-8. */
  async function select(expressions: string[], rest: string): Promise<Cell[][]> {
    const named = expressions.map((expression, index) => `${expression} as c${index}`);
    const cells = expressions.map((_, index) => `iif(typeof(c${index}) = 'blob', cast(c${index} as text), c${index})`);
    const query = `select cast(json_group_array(json_array(${cells})) as blob) from (select ${named} ${rest})`;
    try {
      return JSON.parse(String((db.prepare(query).raw().all() as Buffer[][])[0]?.[0]));
    } catch (error) {
      throw unreadable(error);
    }
  }

  const columnsOf = async (table: string) =>
    (await select(['name'], `from pragma_table_info('${table}')`)).map(([name]) => String(name));

  return {
    name: `SQLite, ${path}`,
    select,
    columnsOf,
    expectLookups(table, column) {
      db.exec(`create index if not exists lookup_${table}_${column} on ${table} (${column})`);
    },
    async sequenceOf(table) {
      if ((await columnsOf('sqlite_sequence')).length === 0) return 0;
      return Number((await select(['max(seq)'], `from sqlite_sequence where name = '${table}'`))[0]?.[0]);
    },
    hasChanged: async () => stampOf(file) !== before,
    async close() {
      db.close();
      removeCopy();
    },
  };
}

async function openCopy(file: string, copy: string) {
  for (const part of PARTS.filter((each) => existsSync(file + each))) {
    copyFileSync(file + part, copy + part);
    chmodSync(copy + part, 0o600);
  }

  // Loaded here, so that a machine which the driver has no binary for can run every other command.
  const { default: Database } = await import('libsql');
  const db = new Database(copy);
  // Leaving WAL mode folds the log into the copy, and from then on SQLite needs no other file.
  db.exec('pragma locking_mode = exclusive; pragma synchronous = off; pragma journal_mode = off');
  return db;
}

function stampOf(file: string): string {
  const parts = PARTS.map((part) => statSync(file + part, { throwIfNoEntry: false }));
  return parts.map((part) => (part?.size ? `${part.size} ${part.mtimeMs}` : '')).join();
}
