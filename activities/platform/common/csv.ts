import { Readable } from 'node:stream';

export type CsvCell = string | number | boolean | Date | null | undefined;

export const CSV_CONTENT_TYPE = 'text/csv; charset=utf-8';

const CHUNK_LENGTH = 64 * 1024;

// Spreadsheets skip leading space, and East Asian editions also run the full-width signs.
const FORMULA_START = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
const NEGATIVE_AMOUNT = /^-\d+(\.\d+)?$/;

/** Puts an apostrophe before text that a spreadsheet would run. */
export function guardFormula(text: string): string {
  return FORMULA_START.test(text) ? `'${text}` : text;
}

function formatCell(cell: CsvCell): string {
  const text = cell instanceof Date ? cell.toISOString() : String(cell ?? '');
  const safe = NEGATIVE_AMOUNT.test(text) ? text : guardFormula(text);
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

const formatRow = (cells: readonly CsvCell[]) => `${cells.map(formatCell).join(',')}\r\n`;

/** Streams a CSV file that Excel opens as UTF-8 and in which no cell runs as a formula. */
export function csvStream(
  header: readonly string[],
  rows: Iterable<readonly CsvCell[]> | AsyncIterable<readonly CsvCell[]>,
): Readable {
  async function* chunks() {
    let chunk = `\uFEFF${formatRow(header)}`;
    for await (const row of rows) {
      chunk += formatRow(row);
      if (chunk.length >= CHUNK_LENGTH) {
        yield chunk;
        chunk = '';
      }
    }
    yield chunk;
  }
  return Readable.from(chunks(), { objectMode: false });
}
