import { both } from '../../../platform/common/wording.js';
import { trimCard } from '../card-text.js';
import { isKnownHeading, isLegend, kindOfField } from './field-names.js';
import { isCountRow, isNote } from './footers.js';
import { type HeaderOptions, isCodeFence, isRule } from './header.js';
import { DEFAULT_SEPARATOR, type JoinOptions } from './join-lines.js';
import { askForColumns, type Layout, likelyParts } from './layout.js';
import { type Cell, filledColumns, isFilled, type Row, unreadableAt } from './rows.js';

export const FILE_FORMATS = ['txt', 'csv', 'xlsx'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

export const SKIP_REASONS = ['title', 'header', 'no_card', 'total', 'code_fence', 'rule'] as const;
export type SkipReason = (typeof SKIP_REASONS)[number];

/** `lines` has one cell a row; `separated` is CSV, where a stray separator shifts cells; `sheet` is XLSX. */
export type TableKind = 'lines' | 'separated' | 'sheet';

export type TableOptions = HeaderOptions &
  JoinOptions & {
    /** Without a format, text is a table if it has a header, and otherwise one card a line. */
    format?: FileFormat;
    /** Puts each column's heading before its cell. */
    withHeadings?: boolean;
  };

const TOTAL = /^(totals?|sum|[合总總小][计計])([\s:：]|$)/i;
const ROUNDED_NUMBER = /^\d([.,]\d+)?E\+\d\d$/;
const TEXT_FORMULA = /^="\d+"$/;

const isHeading = (cell: Cell | undefined) => isKnownHeading(cell) || isLegend(cell);

/** Whether the reader would pass over or question this text in a table. Exports mark such cards, so they come back. */
export function isQuestionable(text: string): boolean {
  const isPassedOver = isHeading(text) || isCodeFence(text) || isRule(text) || isNote(text);
  return isPassedOver || [TOTAL, ROUNDED_NUMBER, TEXT_FORMULA].some((rule) => rule.test(text));
}

/** Takes from each row the text that the buyer gets, and refuses a row where that could come out wrong. */
export class RowText {
  readonly #isJoiningLines: boolean;
  /** Headed as part of a card, and left out only because their first rows held nothing. */
  readonly #emptyParts: number[];
  /** A count that keeps returning may be a field of each card. An export holds no count at all. */
  readonly #skipsCounts: boolean;

  constructor(
    private readonly kind: TableKind,
    private readonly layout: Layout,
    private readonly options: TableOptions,
  ) {
    const isEmpty = (index: number) => !layout.firstRows.some(({ cells }) => isFilled(cells[index]));
    const headings = options.columns ? [] : (layout.header?.cells ?? []);

    this.#isJoiningLines = (options.linesPerCard ?? 1) !== 1;
    this.#skipsCounts = layout.apostropheColumn === undefined && layout.firstRows.filter(isCountRow).length < 2;
    this.#emptyParts = headings.flatMap((name, index) =>
      kindOfField(name) === 'part' && isEmpty(index) && !layout.columns.includes(index) ? [index] : [],
    );
  }

  skipReason(row: Row): SkipReason | undefined {
    const reason = this.options.header === false ? undefined : this.#reasonInText(row);
    const isChosen = this.layout.header !== undefined || this.options.columns !== undefined;
    return reason ?? (isChosen && this.#everyPart(row, isBlank) ? 'no_card' : undefined);
  }

  #reasonInText(row: Row): SkipReason | undefined {
    const { header, columns } = this.layout;
    const first = row.cells.find(isFilled);
    if (isCodeFence(first)) return 'code_fence';
    if (isRule(first) && this.#everyPart(row, isBlankOrRule)) return 'rule';
    if (columns.length > 1 && this.#everyPart(row, isDash)) return 'rule';
    if (header && row.line < header.line) return 'title';
    if (this.#skipsCounts && isCountRow(row)) return 'total';
    if (!header) return undefined;

    const column = columns[0] ?? 0;
    const card = row.cells[column];
    if (card === header.cells[column] && (isHeading(card) || kindOfField(card)) && this.#repeats(header, row))
      return 'header';
    if (!this.#isJoiningLines && isLegend(card)) return 'header';

    const isTotal = this.kind !== 'lines' && typeof first === 'string' && TOTAL.test(first);
    return isTotal && this.#everyPart(row, isLabelOrCount) ? 'total' : undefined;
  }

  /** A plain loop, since it runs for each of a million rows. */
  #everyPart({ cells }: Row, holds: (cell: Cell) => boolean): boolean {
    for (const index of this.layout.columns) if (!holds(cells[index] ?? '')) return false;
    return true;
  }

  #repeats(header: Row, { cells }: Row): boolean {
    return this.layout.columns.every((index) => cells[index] === header.cells[index]);
  }

  of(row: Row): string {
    const { columns, header, apostropheColumn } = this.layout;
    const { separator = DEFAULT_SEPARATOR, withHeadings, allowIncomplete } = this.options;
    this.checkWidth(row);

    let card: string | undefined;
    for (const index of columns) {
      const text = this.#cellText(row, index);
      if (!text && !allowIncomplete) {
        throw unreadableAt(
          row.line,
          both(
            `column ${index + 1} is empty; fill it in, or allow incomplete cards`,
            `第 ${index + 1} 列是空的；请补全，或允许不完整的卡密`,
          ),
        );
      }
      const heading = withHeadings && header?.cells[index];
      const part = heading && typeof heading === 'string' ? `${heading.replace(/[:：]$/, '')}: ${text}` : text;
      card = card === undefined ? part : card + separator + part;
    }

    // An empty cell leaves its separator, which may be a space, and a search leaves out the spaces around a card.
    const text = allowIncomplete ? trimCard(card ?? '') : (card ?? '');
    return apostropheColumn !== undefined && row.cells[apostropheColumn] === 'yes'
      ? text.replace(/^'(?=\S)/, '')
      : text;
  }

  #cellText({ line, cells }: Row, index: number): string {
    const { header, columns } = this.layout;
    const cell = cells[index] ?? '';

    if (typeof cell !== 'string') throw unreadableAt(line, cell.problem);
    if (this.kind === 'separated' && ROUNDED_NUMBER.test(cell)) {
      throw unreadableAt(
        line,
        both(
          'a spreadsheet rounded this card to a number with an exponent; go back to the original',
          '这张卡密被表格软件改成了科学计数法，已丢失位数，请改用原始文件',
        ),
      );
    }
    if (this.kind === 'separated' && TEXT_FORMULA.test(cell)) {
      throw unreadableAt(
        line,
        both(
          'the cell is a formula of the form ="123"; save the file as XLSX, or remove the wrapping',
          '该单元格是 ="123" 形式的公式，请另存为 XLSX，或去掉等号和引号',
        ),
      );
    }
    if (this.kind === 'lines' && header && !this.options.format && /^".*"$/.test(cell)) {
      throw unreadableAt(
        line,
        both(
          'the quotes could belong to the card or to a CSV file; give the format, txt or csv',
          '引号可能属于卡密，也可能是 CSV 加上的，请指定格式',
        ),
      );
    }

    const isWholeCard = columns.length === 1 && !this.#isJoiningLines;
    if (!header && isWholeCard && this.options.header !== false && isHeading(cell)) {
      throw unreadableAt(
        line,
        both(
          'this looks like a heading among the cards; delete it, or say that the file has no header',
          '这一行像是夹在卡密中间的标题，请删除，或注明没有标题行',
        ),
      );
    }
    return cell;
  }

  #questionOtherCells(row: Row): void {
    const { header, columns, firstRows } = this.layout;
    const others = filledColumns(row).filter((index) =>
      header ? this.#emptyParts.includes(index) : !columns.includes(index),
    );
    if (others.length === 0) return;

    const rows = [row, ...firstRows.filter(({ line }) => line > row.line)];
    throw askForColumns(row.line, { header, firstRows: rows }, likelyParts(header, rows));
  }

  /** An extra cell may be the other half of the card, and half a card must never be sold. */
  checkWidth(row: Row): void {
    if (this.kind === 'lines') return;
    const { header, width } = this.layout;

    if (!this.options.columns && (!header || this.#emptyParts.length > 0)) this.#questionOtherCells(row);
    if (this.kind === 'separated' && row.cells.length > width) {
      throw unreadableAt(
        row.line,
        both(
          `the row has ${row.cells.length} cells and the ${header ? 'header' : 'first row'} ${width}; put quotes around a card that holds the separator, or import it as txt if each whole line is a card`,
          `这一行有 ${row.cells.length} 个单元格，而${header ? '表头' : '第一行'}有 ${width} 个；请给含分隔符的卡密加上引号，或把格式选为“每一整行是一张卡密”`,
        ),
      );
    }
  }
}

const isBlank = (cell: Cell) => !isFilled(cell);
const isBlankOrRule = (cell: Cell) => isBlank(cell) || isRule(cell);
const isDash = (cell: Cell) => typeof cell === 'string' && /^[-—]+$/.test(cell);

/** What a totals row has where the card would be. */
const isLabelOrCount = (cell: Cell) =>
  typeof cell === 'string' && /^([\s:：]|\d{0,7}[张張个個]?)$/.test(cell.replace(TOTAL, '').trim());
