import { excerpt } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { headingOf, isCardHeading, isLegend, kindOfField } from './field-names.js';
import { isCountRow } from './footers.js';
import {
  APOSTROPHE_COLUMN,
  columnNumber,
  columnsHeaded,
  findHeader,
  type HeaderOptions,
  isCodeFence,
  isRule,
} from './header.js';
import { LayoutQuestion } from './question.js';
import { type Cell, filledColumns, HEAD_ROWS, isFilled, type Row, unreadable, unreadableAt } from './rows.js';

export type Layout = {
  /** Where the parts of a card are, from 0. */
  columns: number[];
  width: number;
  header?: Row;
  /** The first rows below the header. */
  firstRows: Row[];
  apostropheColumn?: number;
};

/** Decides from the first rows where the cards are, or says why that cannot be known. */
export function chooseLayout(head: Row[], options: HeaderOptions): Layout {
  const header = findHeader(head, options);
  if (options.headerLine && !header) {
    throw unreadableAt(
      options.headerLine,
      both(
        `the header must be among the first ${HEAD_ROWS} rows that hold something`,
        `表头必须在有内容的前 ${HEAD_ROWS} 行之内`,
      ),
    );
  }

  const isDrawing = ({ cells }: Row) => cells.some((cell) => isCodeFence(cell) || isRule(cell));
  const firstRows = head.filter((row) => row.line > (header?.line ?? 0) && !isDrawing(row));
  const top = header ?? firstRows[0];
  const columns = options.columns?.map((column) => indexOf(column, header)) ?? ownChoice(header, firstRows);
  if (header && !options.headerLine) refuseCardsAbove(header, head, firstRows[0], columns);

  const apostropheColumn = header?.cells.indexOf(APOSTROPHE_COLUMN) ?? -1;
  return {
    columns,
    width: top?.cells.length ?? 1,
    header,
    firstRows,
    ...(apostropheColumn >= 0 && { apostropheColumn }),
  };
}

function indexOf(column: string, header: Row | undefined): number {
  const number = columnNumber(column);
  if (number) return number - 1;

  const [index, ...others] = header ? columnsHeaded(header, column) : [];
  if (!header || index === undefined)
    throw unreadable(both(`no column is headed "${excerpt(column, 64)}"`, `没有标题为“${excerpt(column, 64)}”的列`));
  if (others.length > 0) {
    throw unreadableAt(
      header.line,
      both(
        `columns ${numbered([index, ...others], ' and ')} have one heading; give a number`,
        `第 ${numbered([index, ...others], '、')} 列的标题相同，请改用列的序号`,
      ),
    );
  }
  return index;
}

const numbered = (columns: number[], between: string) => columns.map((index) => index + 1).join(between);

/** The one column that holds the cards, where nothing else in the row could be part of them. */
function ownChoice(header: Row | undefined, firstRows: Row[]): number[] {
  if (!header) return [(firstRows[0] && filledColumns(firstRows[0])[0]) ?? 0];
  if (filledColumns(header).length === 1 && !header.cells.some(isCardHeading)) return filledColumns(header);

  const parts = likelyParts(
    header,
    firstRows.filter((row) => !isCountRow(row)),
  );
  if (parts.length === 1 && header.cells.some(isCardHeading)) return parts;
  throw askForColumns(header.line, { header, firstRows }, parts);
}

/** The columns that a buyer would seem to need, by their headings, or else by what they hold. */
export function likelyParts(header: Row | undefined, rows: Row[]): number[] {
  const width = Math.max(header?.cells.length ?? 0, ...rows.map(({ cells }) => cells.length));

  return [...Array(width).keys()].filter((index) => {
    const heading = header?.cells[index];
    const values = rows.map(({ cells }) => cells[index] ?? '').filter(isFilled);
    if (isCardHeading(heading)) return true;
    if (values.length === 0 || countsRows(values)) return false;

    // Labels down a column: `卡号,8800001` above `卡密,1234`.
    if (!header && values.every(kindOfField)) return true;

    const kind = kindOfField(heading);
    if (kind === 'aside') return mayBeLogins(headingOf(heading), values, width);
    return kind === 'part' || areCodes(values, 3);
  });
}

/** A number, an id or a name is the seller's record in one file, and the card's number or the account in another. */
function mayBeLogins(heading: string, values: Cell[], width: number): boolean {
  if (/^(no\.?|卡?片?[编序]号)$/.test(heading)) return areCodes(values, 7);
  if (!/^(id|name|名称)$/.test(heading)) return false;

  // A product's name repeats or has spaces. A record's id is a short number, or stands among other records.
  const login = width > 2 ? /^(?!\d{1,6}$)[!-~]+$/ : /^(?!\d{1,4}$)[!-~]+$/;
  const logins = values.filter((value) => (typeof value === 'string' ? login.test(value) : value.isLongNumber));
  return new Set(logins).size > values.length / 2;
}

/** 1, 2, 3, and perhaps a total's label below. */
const countsRows = (values: Cell[]) =>
  values[0] === '1' && values.every((value) => typeof value === 'string' && /^\d{1,3}$|^[^!-@]+$/.test(value));

const DATE_OR_AMOUNT =
  /^(\d{1,4}[-/.]\d{1,2}([-/.]\d{1,4})?(T.*)?|\$?[\d,]+\.\d\d?|\$\d+|[1-9]\d?0{2,4}|[A-Z]?[a-z]+)$/;

/** Each is its row's own, and is no date, amount or word. */
function areCodes(values: Cell[], shortest: number): boolean {
  const isCode = (value: Cell) =>
    typeof value === 'string'
      ? value.length >= shortest && /^[!-~]+$/.test(value) && !DATE_OR_AMOUNT.test(value)
      : value.isLongNumber;
  return new Set(values.filter(isCode)).size > values.length / 2;
}

export function askForColumns(
  line: number,
  { header, firstRows }: Pick<Layout, 'header' | 'firstRows'>,
  parts: number[],
): LayoutQuestion {
  const columns = (parts.length > 0 ? parts : [0]).map((index) => index + 1);
  const names = parts.map((index) => header?.cells[index]).filter((name) => typeof name === 'string' && name);
  const doubt = header?.cells.some(isCardHeading)
    ? both(
        `columns ${numbered(parts, ' and ')} (${excerpt(names.join(', '), 100)}) each look like part of the card`,
        `第 ${numbered(parts, '、')} 列（${excerpt(names.join('、'), 100)}）都像是卡密的一部分`,
      )
    : both(
        'the file has several columns and none is headed "secret" or "卡密"',
        '文件有多列，但没有一列的标题是“卡密”',
      );
  const wholeLines = header ? '' : '; if each whole line of a text file is a card, give format=txt';
  const join = columns.length > 1 ? `join them with columns=${columns} and a separator, or ` : '';

  return new LayoutQuestion(
    {
      about: 'columns',
      line,
      headings: header?.cells,
      examples: firstRows.map(({ cells }) => cells),
      suggested: { columns },
    },
    both(
      `${doubt.en}; ${join}name the one to import, such as column=${columns.at(-1)}${wholeLines}`,
      `${doubt.zh}；请选择把哪几列合并为一张卡密，或只导入哪一列`,
    ),
  );
}

function refuseCardsAbove(header: Row, head: Row[], firstRow: Row | undefined, [column = 0]: number[]): void {
  const isStray = ({ line, cells }: Row) => line < header.line && looksAlike(cells[column], firstRow?.cells[column]);
  const stray = head.find(isStray);
  if (!stray) return;

  throw unreadableAt(
    stray.line,
    both(
      `this looks like a card, but stands above the header on line ${header.line}; move or delete one of them, or say that the file has no header`,
      `这一行像是卡密，却在第 ${header.line} 行的表头上方；请移动或删除其中一行，或注明没有标题行`,
    ),
  );
}

const BOLD_SEPARATOR = /-{2,}|[|@:]/;

/** Tells a card from a title: it has no spaces, and the length or separators of another card, or capitals and digits. */
function looksAlike(cell: Cell | undefined, card: Cell | undefined): boolean {
  if (typeof cell !== 'string' || typeof card !== 'string' || !/^[!-~]+$/.test(cell)) return false;
  if (isCodeFence(cell) || isRule(cell) || isLegend(cell)) return false;

  const isCode = /\d/.test(cell) && /[A-Z]{2}/.test(cell);
  const hasFields = BOLD_SEPARATOR.test(cell.replace(/^\W+|\W+$/g, '')) && BOLD_SEPARATOR.test(card);
  return isCode || hasFields || (cell.length === card.length && /\d/.test(cell) === /\d/.test(card));
}
