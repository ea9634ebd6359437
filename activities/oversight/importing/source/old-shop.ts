import { cannotImport } from '../refusal.js';
import { type Column, object } from './cells.js';
import { readShopConfig, type ShopConfig, type ShopLocation } from './config.js';
import type { Cell, SourceDatabase } from './database.js';
import { openPostgres } from './postgres.js';
import { openSqlite } from './sqlite.js';
import { LOOKUPS, NEEDED_TABLES, type Old, TABLES, type TableName } from './tables.js';

const TABLE_NAMES = Object.keys(TABLES) as TableName[];
const ROWS_PER_PAGE = 500;

export interface Filter {
  /** SQL of our own. Nothing from the shop goes into it but ids. */
  where?: string;
  withDeleted?: boolean;
}

export const idIn = (column: string, ids: number[]) => (ids.length > 0 ? `${column} in (${ids})` : '1 = 0');

export const IS_PARENT = 'coalesce(parent_id, 0) = 0';

const columnsIn = (table: TableName) => Object.entries<Column<unknown>>(TABLES[table]);

/** A Dujiao-Next shop, open for reading. */
export class OldShop {
  private constructor(
    readonly config: ShopConfig,
    readonly database: SourceDatabase,
    private readonly columns: Map<TableName, string[]>,
  ) {}

  /** Refuses a database that lacks a table or column which the import cannot do without. */
  static async open(location: ShopLocation): Promise<OldShop> {
    const config = readShopConfig(location);
    const given = config.database;
    const database = await (given.driver === 'sqlite' ? openSqlite(given.file) : openPostgres(given.dsn));

    try {
      const columns = new Map<TableName, string[]>();
      for (const table of TABLE_NAMES) columns.set(table, await database.columnsOf(table));
      const shop = new OldShop(config, database, columns);
      shop.requireSchema();
      for (const [table, column] of LOOKUPS) database.expectLookups(table, column);
      return shop;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.database.close();
  }

  /** The tables and columns that this shop is too old to have, and that the import does without. */
  lacking(): string[] {
    return TABLE_NAMES.flatMap((table) => (this.has(table) ? this.missingColumns(table, 'optional') : table));
  }

  /** In the order of their ids. A table that the shop lacks has none. */
  all<Table extends TableName>(table: Table, filter: Filter = {}): Promise<Old<Table>[]> {
    return this.read(table, filter, table === 'settings' ? '' : 'order by id');
  }

  async *pages<Table extends Exclude<TableName, 'settings'>>(table: Table, filter: Filter = {}) {
    for (let after = 0; ; ) {
      const where = `id > ${after} and (${filter.where ?? '1 = 1'})`;
      const rows = await this.read(table, { ...filter, where }, `order by id limit ${ROWS_PER_PAGE}`);
      const last = rows.at(-1) as { id: number } | undefined;
      if (!last) return;
      yield rows;
      after = last.id;
    }
  }

  /** For counts, sums and groups. */
  async select(table: TableName, expressions: string[], filter: Filter = {}, rest = ''): Promise<Cell[][]> {
    if (!this.has(table)) return [];
    const isLive = !filter.withDeleted && this.has(table, 'deleted_at') ? 'deleted_at is null' : '1 = 1';
    return this.database.select(expressions, `from ${table} where ${isLive} and (${filter.where ?? '1 = 1'}) ${rest}`);
  }

  async count(table: TableName, filter: Filter = {}): Promise<number> {
    return Number((await this.select(table, ['count(*)'], filter))[0]?.[0] ?? 0);
  }

  /** The highest id that the table ever had. A peer may still hold one whose row is gone. */
  async lastId(table: TableName): Promise<number> {
    if (!this.has(table)) return 0;
    const highest = (await this.select(table, ['max(id)'], { withDeleted: true }))[0]?.[0];
    return Math.max(Number(highest), await this.database.sequenceOf(table));
  }

  /** Undefined if the shop has no such setting. */
  async setting(key: string): Promise<Record<string, unknown> | undefined> {
    const [row] = await this.all('settings', { where: `"key" = '${key}'` });
    return row && readCell(object, row.value_json, ['settings', 'value_json', key]);
  }

  has(table: TableName, column?: string): boolean {
    const columns = this.columns.get(table) ?? [];
    return column ? columns.includes(column) : columns.length > 0;
  }

  private async read<Table extends TableName>(table: Table, filter: Filter, rest: string): Promise<Old<Table>[]> {
    const columns = columnsIn(table).map(([name, read]) => ({ name, read, isThere: this.has(table, name) }));
    const expressions = columns.map(({ name, isThere }) => (isThere ? `"${name}"` : 'null'));

    return (await this.select(table, expressions, filter, rest)).map((cells) => {
      const row: Record<string, unknown> = {};
      for (const [index, { name, read, isThere }] of columns.entries()) {
        row[name] = readCell(read, (isThere ? cells[index] : read.otherwise) ?? null, [table, name, row.id]);
      }
      return row as Old<Table>;
    });
  }

  private missingColumns(table: TableName, kind: 'needed' | 'optional'): string[] {
    return columnsIn(table)
      .filter(([name, read]) => !this.has(table, name) && 'otherwise' in read === (kind === 'optional'))
      .map(([name]) => `${table}.${name}`);
  }

  private requireSchema(): void {
    const { name } = this.database;
    const [en, zh] = [
      'If it is from an older Dujiao-Next, upgrade that and start it once, which updates its schema.',
      '如果它来自旧版 Dujiao-Next，请先升级并启动一次，让它更新表结构。',
    ];

    const tables = TABLE_NAMES.filter((table) => table in NEEDED_TABLES && !this.has(table));
    if (tables.length > 0) {
      throw cannotImport(
        'missing_table',
        `The database (${name}) is missing the table ${tables.join(', ')}. Check that it is the shop's, and whole, with its -wal file if it has one. ${en}`,
        `数据库（${name}）缺少数据表 ${tables.join('、')}。请确认它是旧店的完整数据库（如有 -wal 文件须一并复制）。${zh}`,
      );
    }

    const columns = TABLE_NAMES.flatMap((table) => (this.has(table) ? this.missingColumns(table, 'needed') : []));
    if (columns.length > 0) {
      throw cannotImport(
        'older_schema',
        `The database (${name}) has an older schema, which is missing the column ${columns.join(', ')}. ${en}`,
        `数据库（${name}）的表结构太旧，缺少字段 ${columns.join('、')}。${zh}`,
      );
    }
  }
}

/** The value is left out of the message, since it may be a secret. */
function readCell<Value>(read: Column<Value>, cell: Cell, [table, column, row]: unknown[]): Value {
  try {
    return read(cell);
  } catch {
    throw cannotImport(
      'bad_value',
      `${table}.${column} of row ${row} holds a value that cannot be read. Correct it in the old shop.`,
      `数据表 ${table} 中记录 ${row} 的 ${column} 字段无法识别。请先在旧店中改正。`,
    );
  }
}
