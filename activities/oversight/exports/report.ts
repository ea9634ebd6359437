import { sql } from 'kysely';
import type { Language } from '../../platform/common/language.js';
import type { Wording } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { CellKind, Value } from './xlsx.js';

export interface Reader {
  language: Language;
  timeZone: string;
  currency: string;
}

export interface Column<Row> {
  heading: Wording;
  kind: CellKind;
  width: number;
  of(row: Row, reader: Reader): Value | Wording | undefined;
}

/** What one kind of export holds. */
export interface Report<Row> {
  name: Wording;
  /** Its rows' `created_at` decides what falls in a period. */
  table: 'orders' | 'payments' | 'ledger_transfers';
  rowsOf(db: Db, ids: number[], reader: Reader): Promise<Row[]>;
  columns: Column<Row>[];
}

const USUAL_WIDTHS: Record<CellKind, number> = { text: 16, count: 10, amount: 14, time: 20 };

/** Makers of a report's columns, one for each kind of cell. */
export function columnsFor<Row>() {
  const maker =
    (kind: CellKind) =>
    (en: string, zh: string, of: Column<Row>['of'], width = USUAL_WIDTHS[kind]): Column<Row> => ({
      heading: { en, zh },
      kind,
      width,
      of,
    });
  return { text: maker('text'), count: maker('count'), amount: maker('amount'), time: maker('time') };
}

/** Spreadsheets know no time zones, so a moment is given as the shop's clock showed it. */
export const onClock = (column: string, { timeZone }: Reader) =>
  sql<string | null>`to_char(${sql.ref(column)} at time zone ${timeZone}, 'YYYY-MM-DD"T"HH24:MI:SS')`;
