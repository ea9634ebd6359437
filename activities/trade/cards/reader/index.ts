import { fileTooLarge, MAX_CARDS, MAX_FILE_BYTES, tooManyCards } from '../limits.js';
import { chooseEncoding } from './encoding.js';
import { findHeader, type HeaderOptions, isCodeFence } from './header.js';
import { HEAD_ROWS, headOf, type Row, type Rows, unreadable, unreadableAt } from './rows.js';
import { chooseSheet, sheetRows } from './sheet.js';
import { type FileFormat, readTable, type Table, type TableOptions } from './table.js';
import { linesOf, plainRows, separatedRows, type TextFile } from './text.js';
import { openWorkbook } from './workbook.js';

export { type CardLine, FILE_FORMATS } from './table.js';

export type ReadOptions = TableOptions & { encoding?: string; sheet?: string };

const SEPARATORS = [',', '\t', ';'];
const SEPARATOR_LINE = /^sep=([^"\w ]) *$/i;

export function formatOfName(filename = ''): FileFormat | undefined {
  if (/\.(xlsx|xlsm|xls)$/i.test(filename)) return 'xlsx';
  if (/\.[ct]sv$/i.test(filename)) return 'csv';
  return /\.txt$/i.test(filename) ? 'txt' : undefined;
}

/** Works out how a file is laid out. Its cards are then read as they are asked for, and a fault in one throws there. */
export async function openCardFile(bytes: Buffer, options: ReadOptions = {}) {
  if (bytes.length > MAX_FILE_BYTES) throw fileTooLarge();
  if (bytes.length === 0) throw unreadable('the file is empty, so it holds no cards');
  const magic = bytes.toString('latin1', 0, 5);

  if (magic.startsWith('PK\x03\x04')) {
    const workbook = await openWorkbook(bytes);
    const sheet = await chooseSheet(workbook, options);
    const table = await readTable({ kind: 'sheet', rows: () => sheetRows(workbook, sheet) }, options);
    return { format: 'xlsx' as const, encoding: null, sheet: sheet.name, ...table };
  }
  if (magic.startsWith('\xD0\xCF\x11\xE0')) {
    throw unreadable('the file is an old XLS workbook or has a password; save it as XLSX without one, or as CSV');
  }
  if (magic === '{\\rtf' || magic === '%PDF-') throw unreadable('the file is RTF or PDF; save it as plain text');
  if (options.format === 'xlsx') {
    throw unreadable('the file is not an XLSX workbook; open it and save it as XLSX or CSV');
  }

  const file = { bytes, encoding: chooseEncoding(bytes, options.encoding) };
  await refuseTooManyLines(file);
  const table = await textTable(file, options);
  const format: FileFormat = table.kind === 'lines' ? 'txt' : 'csv';
  return { format, encoding: file.encoding, sheet: null, ...(await readTable(table, options)) };
}

/** Counting is far quicker than encrypting a million cards only to find one more. */
async function refuseTooManyLines(file: TextFile): Promise<void> {
  if (file.bytes.length < 2 * MAX_CARDS) return;

  let filled = 0;
  for await (const { lines } of linesOf(file)) {
    for (const line of lines) if (/[^\s,;]/.test(line)) filled++;
    if (filled > MAX_CARDS + HEAD_ROWS) throw tooManyCards();
  }
}

async function textTable(file: TextFile, options: ReadOptions): Promise<Table> {
  const lines: Table = { kind: 'lines', rows: () => plainRows(file) };
  const separated = (separator: string): Table => ({ kind: 'separated', rows: () => separatedRows(file, separator) });
  const head = await headOf(plainRows(file, (line) => line));

  const declared = options.format !== 'txt' && SEPARATOR_LINE.exec(textOf(head[0]))?.[1];
  if (declared) return { kind: 'separated', rows: () => after(head[0]?.line ?? 0, separatedRows(file, declared)) };

  const { separator, header, rows } = likeliestSplit(head, options);
  if (options.format === 'csv' || options.column) return separated(separator);
  if (!header) return lines;

  // A lone heading leaves each line whole, unless its quotes show that a CSV writer made the file.
  if (header.row.cells.length === 1 && !textOf(head.find(({ line }) => line === header.row.line)).startsWith('"')) {
    return lines;
  }
  // Where the word returns on the next row, it is a label inside each card: `卡号,123,卡密,456`.
  const next = rows.filter(({ line }) => line > header.row.line).slice(0, 1);
  if (findHeader(next, options)) return lines;

  // Excel's "Unicode Text" is a .txt file with tabs. With commas, the line could as well be an account and its password.
  if (options.format === 'txt' && separator !== '\t') {
    throw unreadableAt(
      header.row.line,
      'this looks like the header of a table; import the file as csv, or say that it has no header to take each line as a card',
    );
  }
  return separated(separator);
}

const textOf = (row: Row | undefined) => String(row?.cells[0] ?? '');

/** The separator that reveals a header; or else one that every line has; or else the comma. */
function likeliestSplit(head: Row[], options: HeaderOptions) {
  const splitBy = (separator: string) => {
    const cellsOf = (row: Row) =>
      textOf(row)
        .split(separator)
        .map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
    const rows = head.map((row) => ({ line: row.line, cells: cellsOf(row) }));
    return { separator, rows, header: findHeader(rows, options) };
  };
  const splits = SEPARATORS.map(splitBy);
  const hasEverywhere = (separator: string) =>
    head.map(textOf).every((text) => isCodeFence(text) || text.replace(/"[^"]*"/g, '').includes(separator));

  const headed = splits
    .filter(({ header }) => header)
    .sort((a, b) => (a.header?.row.line ?? 0) - (b.header?.row.line ?? 0));
  return headed[0] ?? splits.find(({ separator }) => hasEverywhere(separator)) ?? splitBy(',');
}

async function* after(line: number, rows: Rows): Rows {
  for await (const chunk of rows) yield chunk.filter((row) => row.line > line);
}
