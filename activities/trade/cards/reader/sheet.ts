import { excerpt } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { trimCard } from '../card-text.js';
import { findHeader, type HeaderOptions } from './header.js';
import { type Cell, headOf, isFilled, type Row, type Rows, unreadable } from './rows.js';
import { RichText, type Sheet, type Workbook } from './workbook.js';

/** Cells further right are not read, so that one cell in column XFD cannot make every row huge. */
const MAX_COLUMNS = 256;

/** Spreadsheets keep 15 digits of a number and turn the rest into zeros. */
const FIRST_INEXACT_NUMBER = 1e15;

const AS_TEXT = both(
  'format the column as Text and paste the cards in again',
  '请把该列设为“文本”格式，再重新粘贴卡密',
);
const HIDDEN: Cell = {
  problem: both(
    'the row is hidden or filtered out; show it to import it, or delete it',
    '该行被隐藏或被筛选掉了，要导入请先显示它，否则请删除',
  ),
};

/** The named sheet; or else the only one with a cards' column; or else the only one with anything in it. */
export async function chooseSheet(workbook: Workbook, options: HeaderOptions & { sheet?: string }): Promise<Sheet> {
  const names = (sheets: Sheet[]) => excerpt(sheets.map(({ name }) => `"${name}"`).join(', '));
  if (options.sheet !== undefined) {
    const named = workbook.sheets.find(({ name }) => name === options.sheet);
    if (!named)
      throw unreadable(
        both(
          `the workbook has no such sheet, only ${names(workbook.sheets)}`,
          `工作簿中没有这个工作表，只有 ${names(workbook.sheets)}`,
        ),
      );
    return named;
  }

  const filled: Sheet[] = [];
  const headed: Sheet[] = [];
  for (const sheet of workbook.sheets.filter(({ hidden }) => !hidden)) {
    const head = await headOf(sheetRows(workbook, sheet));
    if (head.length > 0) filled.push(sheet);
    if (findHeader(head, { ...options, headerLine: undefined })) headed.push(sheet);
  }

  const candidates = headed.length > 0 ? headed : filled;
  if (candidates.length > 1)
    throw unreadable(
      both(
        `sheets ${names(candidates)} could each hold the cards; name the sheet`,
        `工作表 ${names(candidates)} 都可能是卡密，请指定工作表`,
      ),
    );
  if (!candidates[0]) throw unreadable(both('the file holds no cards', '文件中没有卡密'));
  return candidates[0];
}

export async function* sheetRows(workbook: Workbook, sheet: Sheet): Rows {
  const text = new RichText();
  let rows: Row[] = [];
  let row: Row = { line: 0, cells: [] };
  let cell: Record<string, string> = {};
  let [column, isHidden, isUncalculated] = [-1, false, false];

  const pieces = workbook.archive.stream(sheet.path, {
    open(tag, attributes) {
      text.open(tag);
      if (tag === 'f') isUncalculated = true;
      if (tag === 'row') {
        row = { line: /^[1-9]\d{0,6}$/.test(attributes.r ?? '') ? Number(attributes.r) : row.line + 1, cells: [] };
        [column, isHidden] = [-1, attributes.hidden === '1' || attributes.hidden === 'true'];
      }
      if (tag === 'c') [cell, column, isUncalculated] = [attributes, columnOf(attributes.r) ?? column + 1, false];
    },
    text: (piece) => text.add(piece),
    close(tag) {
      text.close(tag);
      if (tag === 'v' && cell.t === 'str') isUncalculated = false;
      if (tag === 'row' && row.cells.length > 0) rows.push(row);
      if (tag !== 'c') return;

      const value = cellValue(workbook, cell, text.take(), isUncalculated);
      if (!isFilled(value) || column >= MAX_COLUMNS) return;
      while (row.cells.length < column) row.cells.push('');
      row.cells[column] = isHidden ? HIDDEN : value;
    },
  });

  for await (const _piece of pieces) {
    yield rows;
    rows = [];
  }
}

function columnOf(reference = ''): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0];
  return letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}

function cellValue(
  workbook: Workbook,
  { t: type = 'n', s: style = '0' }: Record<string, string>,
  stored: string,
  isFormula: boolean,
): Cell {
  if (stored === '')
    return isFormula
      ? { problem: both('the cell is a formula that was never calculated', '该单元格是尚未计算的公式') }
      : '';

  switch (type) {
    case 's': {
      const shared = workbook.sharedStrings[Number(stored)];
      return shared === undefined
        ? { problem: both('the text of this cell is missing from the workbook', '工作簿中缺少该单元格的文字') }
        : trimCard(shared);
    }
    case 'str':
    case 'inlineStr':
      return trimCard(stored);
    case 'n':
      return numberAsShown(Number(stored), workbook.numberFormats[Number(style)]);
    default:
      return {
        problem: both(
          `the cell holds a date, a truth value or an error, not text; ${AS_TEXT.en}`,
          `该单元格是日期、逻辑值或错误值，不是文本；${AS_TEXT.zh}`,
        ),
      };
  }
}

/** Only a whole number that is shown as its digits, perhaps padded with zeros, is surely what was typed. */
function numberAsShown(value: number, format: string | null = 'General'): Cell {
  if (value >= FIRST_INEXACT_NUMBER) {
    const problem = both(
      `the cell is a number of more than 15 digits, and spreadsheets lose the rest; ${AS_TEXT.en}`,
      `该单元格是超过 15 位的数字，表格软件已丢掉后面的位数；${AS_TEXT.zh}`,
    );
    return { problem, isLongNumber: true };
  }

  // Chinese Excel writes a plain integer format as `0_ ` or `0_);[Red]\(0\)`.
  const shown = format?.split(';')[0]?.replace(/_.$/, '') ?? '';
  if (!Number.isInteger(value) || value < 0 || !/^(general|@|#|0{1,64})$/i.test(shown)) {
    return {
      problem: both(
        `the cell is a date or a formatted number, so what was typed is not known; ${AS_TEXT.en}`,
        `该单元格是日期或带格式的数字，无法知道原本输入的内容；${AS_TEXT.zh}`,
      ),
    };
  }
  return String(value).padStart(shown.startsWith('0') ? shown.length : 0, '0');
}
