import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { type Selectable, sql } from 'kysely';
import { messageOf } from '../../platform/common/errors.js';
import { sqlStateOf, type Trx } from '../../platform/db/database.js';
import type { Tables } from '../../platform/db/schema.js';
import { cannotImport } from './refusal.js';

const ROWS_PER_STATEMENT = 2000;
const ITEMS_PER_TURN = 25;

/** A row as it would be read back: JSON columns take values, not text. */
export type NewRow<Table extends keyof Tables> = Partial<Selectable<Tables[Table]>>;

/** Inserts rows, with the ids that they bring. Every row must name the columns that the first does. */
export async function insertRows<Table extends keyof Tables>(trx: Trx, table: Table, rows: NewRow<Table>[]) {
  const columns = sql.join(Object.keys(rows[0] ?? {}).map((name) => sql.ref(name)));

  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    const batch = JSON.stringify(rows.slice(start, start + ROWS_PER_STATEMENT).map(withHexBytes));
    await sql`
      insert into ${sql.table(table)} (${columns}) overriding system value
      select ${columns} from json_populate_recordset(null::${sql.table(table)}, ${batch}::json)`
      .execute(trx)
      .catch((error) => explain(error, table));
  }
}

/** The error's detail is left out: it quotes the row, which may hold a secret. */
function explain(error: unknown, table: string): never {
  if (!/^(22|23|54)/.test(sqlStateOf(error) ?? '')) throw error;
  throw cannotImport(
    'bad_value',
    `Something in the old shop cannot be stored among our ${table} (${messageOf(error)}). Correct it there.`,
    `旧店的某条数据无法存入本站的 ${table}（${messageOf(error)}）。请先在旧店中改正。`,
  );
}

function withHexBytes(row: object): object {
  const written: Record<string, unknown> = { ...row };
  for (const [name, value] of Object.entries(row)) {
    if (Buffer.isBuffer(value)) written[name] = `\\x${value.toString('hex')}`;
  }
  return written;
}

/**
 * Turns pages of the old shop into batches of rows, and goes on to the next while the caller stores the last, so that
 * this process and PostgreSQL work at the same time. `add` takes one item, and `take` hands over what a page made.
 */
export function preparedAhead<Item, Batch>(
  pages: AsyncIterable<Item[]>,
  add: (item: Item) => void,
  take: () => Batch,
): AsyncIterable<Batch> {
  async function* batches() {
    for await (const page of pages) {
      for (const [index, item] of page.entries()) {
        // Lets the statement that is under way be sent and answered.
        if (index % ITEMS_PER_TURN === 0) await setImmediate();
        add(item);
      }
      yield take();
    }
  }
  return Readable.from(batches(), { highWaterMark: 1 });
}

/** Makes new ids start above the table's rows and above `lastUsed`. Unlike `setval`, this is undone by a rollback. */
export async function continueIds(trx: Trx, table: keyof Tables, lastUsed = 0): Promise<void> {
  const { rows } = await sql<{ statement: string }>`
    select format('alter sequence %s restart with %s',
      pg_get_serial_sequence(${table}, 'id'), greatest(max(id), ${lastUsed}::bigint) + 1) as statement
    from ${sql.table(table)}`.execute(trx);
  for (const { statement } of rows) await sql.raw(statement).execute(trx);
}

export function groupBy<Row, Key>(rows: Row[], keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const group = groups.get(keyOf(row));
    if (group) group.push(row);
    else groups.set(keyOf(row), [row]);
  }
  return groups;
}

export const byId = <Row extends { id: number }>(rows: Row[]) => new Map(rows.map((row) => [row.id, row]));

/** Returns a function that gives each name back, with a number after it if it has been taken, in any case. */
export function uniqueNames(taken: string[] = []): (wanted: string) => string {
  const used = new Set(taken.map((name) => name.toLowerCase()));
  return (wanted) => {
    let name = wanted;
    for (let number = 2; used.has(name.toLowerCase()); number += 1) name = `${wanted}-${number}`;
    used.add(name.toLowerCase());
    return name;
  };
}
