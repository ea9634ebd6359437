import {
  areFieldNames,
  cutsOf,
  headingOf,
  isCardHeading,
  isKnownHeading,
  isLegend,
  kindOfField,
} from './field-names.js';
import { isNote } from './footers.js';
import { firstLabelledRow } from './labels.js';
import { type Cell, filledColumns, isFilled, type Row } from './rows.js';

export type HeaderOptions = {
  /** The columns that make a card, in order, each by heading or by number from 1. */
  columns?: string[];
  /** False when every row is a card, even one that reads like a heading. */
  header?: boolean;
  /** This line is the header, whatever it says. */
  headerLine?: number;
};

/** In an export, this column says which cards were given an apostrophe to keep spreadsheets from running them. */
export const APOSTROPHE_COLUMN = 'apostrophe_added';

export const columnNumber = (column: string) => (/^[1-9]\d{0,3}$/.test(column) ? Number(column) : undefined);

export function columnsHeaded(row: Row, name: string): number[] {
  const heading = headingOf(name);
  return filledColumns(row).filter((at) => row.cells[at] === name || (heading && headingOf(row.cells[at]) === heading));
}

/** The first row that names the cards' column; or else the first that only names fields. */
export function findHeader(head: Row[], options: HeaderOptions): Row | undefined {
  if (options.header === false) return undefined;
  if (options.headerLine) return head.find(({ line }) => line === options.headerLine);

  const named = options.columns?.find((column) => !columnNumber(column));
  if (named) return head.find((row) => columnsHeaded(row, named).length > 0);

  const labelled = firstLabelledRow(head);
  const rows = head.filter(({ line }) => !labelled || line < labelled.line);
  const isOneColumn = head.every((row) => filledColumns(row).length === 1);

  return isOneColumn
    ? rows.find(({ cells }) => cells.some((cell) => isKnownHeading(cell) || isLegend(cell)))
    : (rows.find(({ cells }) => cells.some(isCardHeading)) ?? rows.find(namesColumns));
}

/** One name that we do not know is allowed among several that we do, if it could not be a value. */
function namesColumns({ cells }: Row): boolean {
  const names = cells.filter(isFilled);
  return areFieldNames(names.filter(kindOfField)) && names.every((name) => kindOfField(name) || isWords(name));
}

const isWords = (cell: Cell) => typeof cell === 'string' && /^[\p{L} _.]{1,24}$/u.test(cell);
const hasChinese = (cell: Cell) => typeof cell === 'string' && /\p{Script=Han}/u.test(cell);

/** Whether a first row that is no known header still reads unlike the cards below it: as a title, or as their names. */
export function mayBeHeading(first: Cell[], below: Cell[][]): boolean {
  if (below.length === 0) return false;
  const isNames = (cells: Cell[]) => {
    const ways = waysToRead(cells);
    return couldBeNames(ways[0] ?? []) || ways.some(namesSeveralParts);
  };
  const isTitle = ([text]: Cell[]) =>
    typeof text === 'string' && (/^#+ |^\/\/ |\p{L}[:：]$/u.test(text) || isNote(text));

  const isOnlyChineseRow =
    /\p{Script=Han}.*\p{Script=Han}/u.test(first.join('')) &&
    !/[a-z\d]{5}/i.test(first.join(' ')) &&
    below.length > 1 &&
    !below.flat().some(hasChinese);
  const hasFields = (cells: Cell[]) => /-{3,}|\|/.test(cells.join(' '));
  const isOnlyPhrase =
    below.length > 1 && below.every(hasFields) && !hasFields(first) && /[\s\p{Script=Han}]/u.test(first.join(''));
  return isOnlyChineseRow || isOnlyPhrase || [isNames, isTitle].some((reads) => reads(first) && !below.some(reads));
}

function waysToRead(cells: Cell[]): Cell[][] {
  const [text] = cells;
  return cells.length === 1 && typeof text === 'string' ? cutsOf(text) : [cells];
}

function namesSeveralParts(pieces: Cell[]): boolean {
  const parts = pieces.filter((piece) => kindOfField(piece) === 'part').length;
  return parts > 1 && parts >= pieces.length / 3;
}

function couldBeNames(pieces: Cell[]): boolean {
  const known = pieces.filter(kindOfField).length;
  if (!pieces.every((piece) => kindOfField(piece) || isWords(piece))) return false;
  return (known > 0 && known >= pieces.length / 3) || (pieces.length > 1 && pieces.every(hasChinese));
}

/** Text copied from a chat often brings its Markdown fence along. */
export const isCodeFence = (cell: Cell | undefined) => typeof cell === 'string' && /^```[a-z]{0,9}$/.test(cell);

/** A line of dashes or the like, drawn between groups of cards. */
export const isRule = (cell: Cell | undefined) => typeof cell === 'string' && /^([-=*_~#—─━])\1{3,}$|^-{3}$/.test(cell);
