import { cardProblem } from '../card-text.js';
import { fileTooLarge, MAX_CARDS, MAX_FILE_BYTES, tooManyCards } from '../limits.js';
import { chooseLayout, filledColumns, type HeaderOptions, isCodeFence, isKnownHeading, type Layout } from './header.js';
import { type Cell, headOf, isFilled, type Row, type Rows, unreadable, unreadableAt } from './rows.js';

export type CardLine = { line: number; text: string };

export const SKIP_REASONS = ['title', 'header', 'no_card', 'total', 'code_fence'] as const;
type SkipReason = (typeof SKIP_REASONS)[number];

/** Rows that held something and gave no card. Complete once the cards have been read. */
export type Skipped = { count: number; first: { line: number; reason: SkipReason }[] };

export type Table = {
  /** `lines` has one cell a row; `separated` is CSV, where a stray separator shifts cells; `sheet` is XLSX. */
  kind: 'lines' | 'separated' | 'sheet';
  rows: () => Rows;
};

export const FILE_FORMATS = ['txt', 'csv', 'xlsx'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

/** Without a format, text is a table if it has a header, and otherwise one card a line. */
export type TableOptions = HeaderOptions & { format?: FileFormat };

const SKIPS_LISTED = 20;
const TOTAL = /^(totals?|sum|[合总總小][计計])([\s:：]|$)/i;
const ROUNDED_NUMBER = /^\d([.,]\d+)?E\+\d\d$/;
const TEXT_FORMULA = /^="\d+"$/;

/** Whether the reader would pass over or question this text in a table. Exports mark such cards, so they come back. */
export function isQuestionable(text: string): boolean {
  return (
    isKnownHeading(text) || isCodeFence(text) || [TOTAL, ROUNDED_NUMBER, TEXT_FORMULA].some((rule) => rule.test(text))
  );
}

export async function readTable(table: Table, options: TableOptions) {
  const layout = chooseLayout(await headOf(table.rows()), options);
  const headings = layout.header?.cells.map((cell) => (typeof cell === 'string' ? cell : '')) ?? [];
  const skipped: Skipped = { count: 0, first: [] };

  async function* cards(): AsyncIterable<CardLine[]> {
    let count = 0;
    let characters = 0;

    for await (const rows of table.rows()) {
      const chunk: CardLine[] = [];
      for (const row of rows) {
        const reason = options.header === false ? emptyCell(row) : (skipReason(row, layout, table) ?? emptyCell(row));
        if (reason) {
          if (skipped.count++ < SKIPS_LISTED) skipped.first.push({ line: row.line, reason });
        } else if (row.line !== layout.header?.line) {
          const text = cardIn(row, layout, table, options);
          characters += text.length;
          chunk.push({ line: row.line, text });
        }
      }

      count += chunk.length;
      if (count > MAX_CARDS) throw tooManyCards();
      // A small workbook can name one long shared string a million times.
      if (characters > MAX_FILE_BYTES) throw fileTooLarge();
      yield chunk;
    }
    if (count === 0) throw noCards(layout);
  }

  function emptyCell(row: Row): SkipReason | undefined {
    const isChosen = layout.header !== undefined || options.column !== undefined;
    return isChosen && !isFilled(row.cells[layout.column]) ? 'no_card' : undefined;
  }

  return {
    headerLine: layout.header?.line ?? null,
    ignoredColumns: headings.filter(
      (name, index) => name && index !== layout.column && index !== layout.apostropheColumn,
    ),
    skipped,
    cards: cards(),
  };
}

function noCards({ header, column }: Layout) {
  if (!header) return unreadable('the file holds no cards');
  return unreadableAt(header.line, `the file holds no cards: column ${column + 1} is empty below this header`);
}

function skipReason(row: Row, { header, column }: Layout, table: Table): SkipReason | undefined {
  const first = row.cells.find(isFilled);
  if (isCodeFence(first)) return 'code_fence';
  if (!header || row.line === header.line) return undefined;
  if (row.line < header.line) return 'title';
  if (row.cells[column] === header.cells[column] && isKnownHeading(row.cells[column])) return 'header';
  return table.kind !== 'lines' && isTotal(first, row.cells[column]) ? 'total' : undefined;
}

/** A totals row starts with its label, and has that label or a count where the card would be. */
function isTotal(first: Cell | undefined, card: Cell | undefined): boolean {
  if (typeof first !== 'string' || !TOTAL.test(first)) return false;
  return typeof card === 'string' && /^([\s:：]|\d{0,7}[张張个個]?)$/.test(card.replace(TOTAL, '').trim());
}

function cardIn(row: Row, layout: Layout, table: Table, options: TableOptions): string {
  const { line, cells } = row;
  const cell = cells[layout.column] ?? '';
  checkWidth(row, layout, table, options);

  if (typeof cell !== 'string') throw unreadableAt(line, cell.problem);
  if (table.kind === 'separated' && ROUNDED_NUMBER.test(cell)) {
    throw unreadableAt(line, 'a spreadsheet rounded this card to a number with an exponent; go back to the original');
  }
  if (table.kind === 'separated' && TEXT_FORMULA.test(cell)) {
    throw unreadableAt(line, 'the cell is a formula of the form ="123"; save the file as XLSX, or remove the wrapping');
  }
  if (table.kind === 'lines' && layout.header && !options.format && /^".*"$/.test(cell)) {
    throw unreadableAt(line, 'the quotes could belong to the card or to a CSV file; give the format, txt or csv');
  }
  if (!layout.header && options.header !== false && isKnownHeading(cell)) {
    throw unreadableAt(
      line,
      'this looks like a heading among the cards; delete it, or say that the file has no header',
    );
  }

  const isGuarded = layout.apostropheColumn !== undefined && cells[layout.apostropheColumn] === 'yes';
  const text = isGuarded ? cell.replace(/^'(?=\S)/, '') : cell;
  const problem = cardProblem(text);
  if (problem) throw unreadableAt(line, `the card ${problem}`);
  return text;
}

/** An extra cell may be the other half of the card, and half a card must never be sold. */
function checkWidth(row: Row, { header, column, width }: Layout, table: Table, options: TableOptions): void {
  if (table.kind === 'lines') return;
  const wholeLines = table.kind === 'separated' ? ', or import it as txt if each whole line is a card' : '';

  if (!header && !options.column && filledColumns(row).some((index) => index !== column)) {
    throw unreadableAt(
      row.line,
      `the file has several columns and none is headed "secret" or "卡密"; add that heading or name the column${wholeLines}`,
    );
  }
  if (table.kind === 'separated' && row.cells.length > width) {
    throw unreadableAt(
      row.line,
      `the row has ${row.cells.length} cells and the ${header ? 'header' : 'first row'} ${width}; put quotes around a card that holds the separator${wholeLines}`,
    );
  }
}
