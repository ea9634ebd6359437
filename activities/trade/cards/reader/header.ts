import { excerpt } from '../../../platform/common/json.js';
import { type Cell, isFilled, type Row, unreadable, unreadableAt } from './rows.js';

export type HeaderOptions = {
  /** The cards' column, by heading or by number from 1. */
  column?: string;
  /** False when every row is a card, even one that reads like a heading. */
  header?: boolean;
};

/** In an export, this column says which cards were given an apostrophe to keep spreadsheets from running them. */
export const APOSTROPHE_COLUMN = 'apostrophe_added';

const CARD_HEADING = /^(secrets?|cardsecrets?|卡密(内容|內容)?)$/;

/** These could head any column of a table, but alone in a row they can only head the cards. */
const LONE_HEADING = /^(cards?|(card|cd|license)?(keys?|codes?)|卡[号號]|密[码碼钥鑰]|(兑换|激活)码|(兌換|啟用)碼)$/;

/** Forgets case, width, spacing and a remark such as `（必填）`. */
function headingOf(cell: Cell | undefined): string {
  if (typeof cell !== 'string' || cell.length > 64) return '';
  return cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\(.*\)|[\s_*:]/g, '');
}

export function isKnownHeading(cell: Cell | undefined): boolean {
  const heading = headingOf(cell);
  return CARD_HEADING.test(heading) || LONE_HEADING.test(heading);
}

const columnNumber = ({ column = '' }: HeaderOptions) => (/^[1-9]\d{0,3}$/.test(column) ? Number(column) : undefined);

export const filledColumns = (row: Row) => row.cells.flatMap((cell, index) => (isFilled(cell) ? [index] : []));

export type Header = { row: Row; columns: number[] };

/** The first row that names the cards' column, and every column that it names so. */
export function findHeader(head: Row[], options: HeaderOptions): Header | undefined {
  if (options.header === false) return undefined;

  const { column } = options;
  const named = columnNumber(options) ? undefined : column;
  const isWanted = (cell: Cell | undefined) =>
    named
      ? cell === named || (headingOf(named) && headingOf(cell) === headingOf(named))
      : CARD_HEADING.test(headingOf(cell));

  for (const row of head) {
    const columns = filledColumns(row).filter((index) => isWanted(row.cells[index]));
    if (columns.length > 0) return { row, columns };
  }
  if (named || head.some((row) => filledColumns(row).length > 1)) return undefined;

  const row = head.find(({ cells }) => cells.some(isKnownHeading));
  return row && { row, columns: filledColumns(row) };
}

export type Layout = { column: number; width: number; header?: Row; apostropheColumn?: number };

/** Decides from the first rows where the cards are, or says why that cannot be known. */
export function chooseLayout(head: Row[], options: HeaderOptions): Layout {
  const header = findHeader(head, options);
  const number = columnNumber(options);

  if (!header) {
    if (options.column && !number) throw unreadable(`no column is headed "${excerpt(options.column, 64)}"`);
    const first = head.find((row) => !row.cells.some(isCodeFence));
    return { column: number ? number - 1 : ((first && filledColumns(first)[0]) ?? 0), width: first?.cells.length ?? 1 };
  }

  const { row, columns } = header;
  if (columns.length > 1 && !number) {
    const numbers = columns.map((index) => index + 1).join(' and ');
    throw unreadableAt(
      row.line,
      `columns ${numbers} are both headed as cards; give the number of the column to import`,
    );
  }

  const column = number ? number - 1 : (columns[0] ?? 0);
  const firstCard = head.find(({ line }) => line > row.line)?.cells[column];
  const stray = head.find(({ line, cells }) => line < row.line && looksAlike(cells[column], firstCard));
  if (stray) {
    throw unreadableAt(
      stray.line,
      `this looks like a card, but stands above the header on line ${row.line}; move or delete one of them, or say that the file has no header`,
    );
  }

  const apostropheColumn = row.cells.indexOf(APOSTROPHE_COLUMN);
  return { column, width: row.cells.length, header: row, ...(apostropheColumn >= 0 && { apostropheColumn }) };
}

/** Text copied from a chat often brings its Markdown fence along. */
export const isCodeFence = (cell: Cell | undefined) => typeof cell === 'string' && /^```[a-z]{0,9}$/.test(cell);

/** Tells a card from a title: it is as long as another card, or has letters and digits and no spaces. */
function looksAlike(cell: Cell | undefined, card: Cell | undefined): boolean {
  if (typeof cell !== 'string' || typeof card !== 'string' || isCodeFence(cell) || !/^[!-~]+$/.test(cell)) return false;
  const isCode = /\d/.test(cell) && /[A-Z]{2}/.test(cell);
  return isCode || (cell.length === card.length && /\d/.test(cell) === /\d/.test(card));
}
