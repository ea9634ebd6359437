import { both } from '../../../platform/common/wording.js';
import { cardProblem } from '../card-text.js';
import { fileTooLarge, MAX_CARDS, MAX_FILE_BYTES, tooManyCards } from '../limits.js';
import { askAboutBlocks, isSecondHalf, questionBlocks } from './blocks.js';
import { remarkTest } from './footers.js';
import { mayBeHeading } from './header.js';
import { LineJoiner } from './join-lines.js';
import { chooseLayout, type Layout } from './layout.js';
import { LayoutQuestion } from './question.js';
import { RowText, type SkipReason, type TableKind, type TableOptions } from './row-text.js';
import { type CardLine, HEAD_ROWS, headOf, type Row, type Rows, unreadable, unreadableAt } from './rows.js';

/** Rows that held something and gave no card. Complete once the cards have been read. */
export type Skipped = { count: number; first: { line: number; reason: SkipReason }[] };

export type Table = { kind: TableKind; rows: () => Rows };

const SKIPS_LISTED = 20;

export async function readTable(table: Table, options: TableOptions) {
  const head = await headOf(table.rows());
  const layout = chooseLayout(head, options);
  const rowText = new RowText(table.kind, layout, options);
  const { header, columns, apostropheColumn } = layout;

  // Our own exports hold whole cards, whatever they look like.
  const mayHaveBlocks = options.linesPerCard === undefined && apostropheColumn === undefined;
  const firstRows = layout.firstRows.filter((row) => !rowText.skipReason(row));
  for (const row of firstRows) rowText.checkWidth(row);
  const firstLines = linesOf(firstRows, layout);
  if (mayHaveBlocks) questionFirstLines(firstLines, head.length < HEAD_ROWS);
  if (!header && options.header !== false && (options.linesPerCard ?? 1) === 1) questionFirstRow(firstRows, layout);

  // Below a header, `header=false` would sell the header too, so there the answer is `lines_per_card=1`.
  const mayHaveRemarks = header ? mayHaveBlocks : options.header !== false && (options.linesPerCard ?? 1) === 1;
  const isRemark = mayHaveRemarks ? remarkTest(firstLines.map(({ text }) => text)) : undefined;

  const skipped: Skipped = { count: 0, first: [] };

  async function* lines(): AsyncIterable<CardLine[]> {
    let before: CardLine | undefined;
    for await (const rows of table.rows()) {
      const chunk: CardLine[] = [];
      for (const row of rows) {
        if (row.line === header?.line) continue;
        const reason = rowText.skipReason(row);
        if (reason) {
          if (skipped.count++ < SKIPS_LISTED) skipped.first.push({ line: row.line, reason });
          continue;
        }

        const card = { line: row.line, text: rowText.of(row) };
        if (mayHaveBlocks && before && isSecondHalf(card.text, before.text)) throw askAboutBlocks([[before, card]], 2);
        if (isRemark?.(card.text)) throw remarkAt(card.line, layout);
        chunk.push(card);
        before = card;
      }
      yield chunk;
    }
  }

  const isIgnored = (index: number) => !columns.includes(index) && index !== apostropheColumn;
  return {
    headerLine: header?.line ?? null,
    ignoredColumns: (header?.cells ?? []).flatMap((name, index) =>
      typeof name === 'string' && name && isIgnored(index) ? [name] : [],
    ),
    skipped,
    cards: checked((options.linesPerCard ?? 1) === 1 ? lines() : joined(lines(), new LineJoiner(options)), layout),
  };
}

function remarkAt(line: number, { header }: Layout) {
  const answer = header ? both('lines_per_card=1', '把每张卡密的行数设为 1') : both('header=false', '注明没有标题行');
  return unreadableAt(
    line,
    both(
      `this looks like a footer or a remark, and not like a card; delete it, or sell it too with ${answer.en}`,
      `这一行像是页脚或备注，不像卡密；请删除它，如果它也是卡密，请${answer.zh}`,
    ),
  );
}

function linesOf(rows: Row[], { columns }: Layout): CardLine[] {
  const textOf = ({ cells }: Row) => columns.flatMap((index) => (typeof cells[index] === 'string' ? cells[index] : []));
  return rows.map((row) => ({ line: row.line, text: textOf(row).join('\t') }));
}

function questionFirstLines(lines: CardLine[], isAll: boolean): void {
  if (lines.length > 0 && lines.every(({ text }) => text.includes('\n'))) {
    throw askAboutBlocks(
      lines.map((line) => [line]),
      'block',
    );
  }
  questionBlocks(lines, isAll);
}

function questionFirstRow(rows: Row[], { columns }: Layout): void {
  const examples = rows.map(({ cells }) => columns.map((index) => cells[index] ?? ''));
  const [first, ...below] = examples;
  const line = rows[0]?.line;
  if (!first || !line || !mayBeHeading(first, below)) return;

  throw new LayoutQuestion(
    { about: 'heading', line, examples, suggested: { header_line: line } },
    both(
      `this looks like a title or the names of fields, and not like a card; pass it over with header_line=${line}, or sell it too with header=false`,
      '这一行像是标题或字段说明，不像卡密；请选择跳过它，或注明没有标题行',
    ),
  );
}

async function* joined(chunks: AsyncIterable<CardLine[]>, joiner: LineJoiner): AsyncIterable<CardLine[]> {
  for await (const lines of chunks) yield lines.flatMap((line) => joiner.add(line) ?? []);
  const last = joiner.finish();
  if (last) yield [last];
}

/** Every card passes through here, however it was put together. */
async function* checked(chunks: AsyncIterable<CardLine[]>, layout: Layout): AsyncIterable<CardLine[]> {
  let count = 0;
  let characters = 0;

  for await (const cards of chunks) {
    for (const card of cards) {
      const problem = cardProblem(card.text);
      if (problem) throw unreadableAt(card.line, both(`the card ${problem.en}`, `卡密${problem.zh}`));
      characters += card.text.length;
    }

    count += cards.length;
    if (count > MAX_CARDS) throw tooManyCards();
    // A small workbook can name one long shared string a million times.
    if (characters > MAX_FILE_BYTES) throw fileTooLarge();
    yield cards;
  }
  if (count === 0) throw noCards(layout);
}

function noCards({ header, columns: [column = 0] }: Layout) {
  if (!header) return unreadable(both('the file holds no cards', '文件中没有卡密'));
  return unreadableAt(
    header.line,
    both(
      `the file holds no cards: column ${column + 1} is empty below this header`,
      `文件中没有卡密：这行表头下方的第 ${column + 1} 列是空的`,
    ),
  );
}
