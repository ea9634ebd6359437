import { Refusal } from '../../../platform/common/errors.js';
import { both, type Wording } from '../../../platform/common/wording.js';

/** A spreadsheet cell whose text cannot be trusted. That only matters if it is in the cards' column. */
export type Doubtful = { problem: Wording; isLongNumber?: boolean };
export type Cell = string | Doubtful;

/** A row with something in it. `line` is what an editor or a spreadsheet shows beside it. */
export type Row = { line: number; cells: Cell[] };

export type CardLine = { line: number; text: string };

/** Rows come in chunks, because a promise for each of a million rows costs more than reading them. */
export type Rows = AsyncIterable<Row[]>;

/** How many filled rows at the top may hold the header. */
export const HEAD_ROWS = 20;

export const unreadable = (message: Wording) => new Refusal(400, 'unreadable_file', message);

export const onLine = (line: number, problem: Wording) =>
  both(`line ${line}: ${problem.en}`, `第 ${line} 行：${problem.zh}`);

export const unreadableAt = (line: number, problem: Wording) => unreadable(onLine(line, problem));

export const isFilled = (cell: Cell | undefined) => typeof cell === 'object' || Boolean(cell);

export const filledColumns = (row: Row) => row.cells.flatMap((cell, index) => (isFilled(cell) ? [index] : []));

export async function headOf(rows: Rows): Promise<Row[]> {
  let head: Row[] = [];
  for await (const chunk of rows) {
    head = head.concat(chunk);
    if (head.length >= HEAD_ROWS) break;
  }
  return head.slice(0, HEAD_ROWS);
}
