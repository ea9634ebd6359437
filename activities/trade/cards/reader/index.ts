import { both } from '../../../platform/common/wording.js';
import { fileTooLarge, MAX_CARDS, MAX_FILE_BYTES, tooManyCards } from '../limits.js';
import { chooseEncoding } from './encoding.js';
import { areFieldNames, isCardHeading, kindOfField } from './field-names.js';
import { findHeader, type HeaderOptions, isCodeFence } from './header.js';
import type { FileFormat, TableOptions } from './row-text.js';
import { HEAD_ROWS, headOf, type Row, type Rows, unreadable, unreadableAt } from './rows.js';
import { chooseSheet, sheetRows } from './sheet.js';
import { readTable, type Table } from './table.js';
import { linesOf, plainRows, separatedRows, type TextFile } from './text.js';
import { openWorkbook } from './workbook.js';

export { FILE_FORMATS } from './row-text.js';
export type { CardLine } from './rows.js';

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
  if (bytes.length === 0) throw unreadable(both('the file is empty, so it holds no cards', '文件是空的，没有卡密'));
  const magic = bytes.toString('latin1', 0, 5);

  if (magic.startsWith('PK\x03\x04')) {
    const workbook = await openWorkbook(bytes);
    const sheet = await chooseSheet(workbook, options);
    const table = await readTable({ kind: 'sheet', rows: () => sheetRows(workbook, sheet) }, options);
    return { format: 'xlsx' as const, encoding: null, sheet: sheet.name, ...table };
  }
  if (magic.startsWith('\xD0\xCF\x11\xE0')) {
    throw unreadable(
      both(
        'the file is an old XLS workbook or has a password; save it as XLSX without one, or as CSV',
        '这是旧版 XLS 工作簿，或设有密码，请另存为不带密码的 XLSX 或 CSV',
      ),
    );
  }
  if (magic === '{\\rtf' || magic === '%PDF-')
    throw unreadable(both('the file is RTF or PDF; save it as plain text', '这是 RTF 或 PDF 文件，请另存为纯文本'));
  if (options.format === 'xlsx') {
    throw unreadable(
      both(
        'the file is not an XLSX workbook; open it and save it as XLSX or CSV',
        '该文件不是 XLSX 工作簿，请打开后另存为 XLSX 或 CSV',
      ),
    );
  }

  const file = { bytes, encoding: chooseEncoding(bytes, options.encoding) };
  if ((options.linesPerCard ?? 1) === 1) await refuseTooManyLines(file);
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
  if (options.format === 'csv' || options.columns) return separated(separator);
  if (!header) return lines;

  // A lone heading leaves each line whole, unless its quotes show that a CSV writer made the file.
  if (header.cells.length === 1) {
    return textOf(head.find(({ line }) => line === header.line)).startsWith('"') ? separated(separator) : lines;
  }
  // Where the word returns on the next row, it is a label inside each card: `卡号,123,卡密,456`.
  if (rows.find(({ line }) => line > header.line)?.cells.some(isCardHeading)) return lines;

  // Below `账号,密码` each whole line is a card. Once a price or a note is among the names, the buyer must not get it all.
  const isTable = header.cells.some((name) => isCardHeading(name) || kindOfField(name) === 'aside');
  if (!isTable || (options.format === 'txt' && options.headerLine)) return lines;

  // Excel's "Unicode Text" is a .txt file with tabs. With commas, the line could as well be an account and its password.
  if (options.format === 'txt' && separator !== '\t' && !areFieldNames(header.cells.filter(kindOfField))) {
    throw unreadableAt(
      header.line,
      both(
        'this looks like the header of a table; import the file as csv, or say that it has no header to take each line as a card',
        '这一行像是表头，请把格式选为 CSV；如果每一行都是卡密，请注明没有标题行',
      ),
    );
  }
  return separated(separator);
}

const textOf = (row: Row | undefined) => String(row?.cells[0] ?? '');

/** The separator that reveals the widest header; or else one that every line has; or else the comma. */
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
    .flatMap(({ header, ...split }) => (header ? [{ ...split, header }] : []))
    .sort((a, b) => b.header.cells.length - a.header.cells.length || a.header.line - b.header.line);
  return headed[0] ?? splits.find(({ separator }) => hasEverywhere(separator)) ?? splitBy(',');
}

async function* after(line: number, rows: Rows): Rows {
  for await (const chunk of rows) yield chunk.filter((row) => row.line > line);
}
