import { setImmediate as nextTurn } from 'node:timers/promises';
import iconv from 'iconv-lite';
import { both } from '../../../platform/common/wording.js';
import { trimCard } from '../card-text.js';
import { MAX_ROW_LENGTH } from '../limits.js';
import { type Row, type Rows, unreadableAt } from './rows.js';

const CHUNK_BYTES = 32 * 1024;
const DOS_END_OF_FILE = '\x1a';

export type TextFile = { bytes: Buffer; encoding: string };

/** Decodes a piece at a time and lets other requests run in between. `first` is the number of the first line. */
export async function* linesOf({ bytes, encoding }: TextFile): AsyncIterable<{ first: number; lines: string[] }> {
  const decoder = iconv.getDecoder(encoding);
  let first = 1;
  let rest = '';

  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const isLast = at + CHUNK_BYTES >= bytes.length;
    const text = rest + decoder.write(bytes.subarray(at, at + CHUNK_BYTES)) + (isLast ? (decoder.end() ?? '') : '');

    // A CR at the end of a piece waits, since it may be half of a CRLF.
    const lines = text.split(isLast ? /\r\n?|\n/ : /\r\n|\r(?!$)|\n/);
    rest = isLast ? '' : (lines.pop() ?? '');
    if (isLast && lines.at(-1) === DOS_END_OF_FILE) lines.pop();

    const damaged = lines.findIndex((line) => line.includes('\uFFFD'));
    if (damaged >= 0) {
      throw unreadableAt(
        first + damaged,
        both(
          `the text is damaged, or is not ${encoding}; retype it or name its encoding`,
          `文字已损坏，或不是 ${encoding} 编码，请重新输入或指定编码`,
        ),
      );
    }
    if (rest.length > MAX_ROW_LENGTH)
      throw unreadableAt(first + lines.length, both('the line is too long to hold a card', '这一行太长，不可能是卡密'));

    yield { first, lines };
    first += lines.length;
    await nextTurn();
  }
}

/** Every line is one cell, whatever it holds. */
export async function* plainRows(file: TextFile, trim = trimCard): Rows {
  for await (const { first, lines } of linesOf(file)) {
    yield lines
      .map((text, index) => ({ line: first + index, cells: [trim(text)] }))
      .filter(({ cells }) => trimCard(cells[0] ?? ''));
  }
}

type OpenRow = { line: number; cells: string[]; quoted?: string; length: number };

/**
 * RFC 4180, except that a quote inside an unquoted cell is an ordinary character. csv-parse can allow that only
 * together with text after a closing quote, which changes a card or swallows rows without a word.
 */
export async function* separatedRows(file: TextFile, separator: string): Rows {
  let open: OpenRow | undefined;

  for await (const { first, lines } of linesOf(file)) {
    const rows: Row[] = [];
    for (const [index, text] of lines.entries()) {
      const row = open ?? { line: first + index, cells: [], length: 0 };
      row.length += text.length + 1;
      open = continueRow(row, text, separator) ? undefined : row;

      if (open && open.length > MAX_ROW_LENGTH) throw unclosedQuote(open);
      if (!open && row.cells.some(Boolean)) rows.push(row);
    }
    yield rows;
  }
  if (open) throw unclosedQuote(open);
}

const AS_TXT = both(
  'if quotes are part of the cards, import the file as txt',
  '如果引号是卡密的一部分，请把格式选为“每一整行是一张卡密”',
);

const unclosedQuote = (row: OpenRow) =>
  unreadableAt(row.line, both(`a quote is opened and never closed; ${AS_TXT.en}`, `引号没有闭合；${AS_TXT.zh}`));

/** Adds one line's cells to a row. Returns false when a quoted cell runs on into the next line. */
function continueRow(row: OpenRow, text: string, separator: string): boolean {
  for (let at = 0; at <= text.length; ) {
    let start = at;
    if (row.quoted === undefined) {
      while (text[start] === ' ') start++;
      if (text[start] === '"') {
        row.quoted = '';
        start += 1;
      }
    }

    if (row.quoted !== undefined) {
      let close = text.indexOf('"', start);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      row.quoted += close < 0 ? `${text.slice(start)}\n` : text.slice(start, close);
      if (close < 0) return false;
      start = close + 1;
    }

    const next = text.indexOf(separator, start);
    const end = next < 0 ? text.length : next;
    const bare = trimCard(text.slice(start, end));
    if (row.quoted !== undefined && bare)
      throw unreadableAt(
        row.line,
        both(`text follows a closing quote; ${AS_TXT.en}`, `闭合的引号后面还有文字；${AS_TXT.zh}`),
      );

    row.cells.push(row.quoted === undefined ? bare : trimCard(row.quoted.replaceAll('""', '"')));
    row.quoted = undefined;
    at = end + 1;
  }
  return true;
}
