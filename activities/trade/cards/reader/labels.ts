import { headingOf, isCardHeading, isLegend, kindOfField } from './field-names.js';
import { isFilled, type Row } from './rows.js';

const BULLET = /^(?:\d{1,5}[.、)]|[^\p{L}\p{N}'])+/u;
const BEFORE_COLON = /^(\p{L}[\p{L} _-]{0,23}?|2fa)(?: \d+|(?<=\p{Script=Han})\d+)? *[:】\]](?!\/\/)/iu;
const BEFORE_VALUE = /^(\p{Script=Han}{2,6}(?!\p{Script=Han})|[a-z]+(?: [a-z]+)?(?=$|[\s=|,;]|--))/iu;

/** What a line calls its value: `账号` for `1. 账号：user1`. Without a colon, only a known field's name counts. */
export function labelOf(line: string): string | undefined {
  const start = line.slice(0, 48).normalize('NFKC').replace(BULLET, '');
  const beforeColon = BEFORE_COLON.exec(start)?.[1];
  if (beforeColon) return headingOf(beforeColon);

  const words = BEFORE_VALUE.exec(start)?.[1] ?? '';
  return headingOf([words, words.split(' ')[0]].find(kindOfField)).replace(/[一二]$/, '') || undefined;
}

export function knownLabelOf(line: string): string | undefined {
  const label = labelOf(line);
  return kindOfField(label) && label;
}

const lineOf = ({ cells }: Row) => cells.filter((cell) => typeof cell === 'string' && isFilled(cell)).join('\t');

/** The row at which lines such as `账号：a` and `密码：b` begin to follow each other. From there on, no name is a heading. */
export function firstLabelledRow(head: Row[]): Row | undefined {
  const lines = head.map(lineOf);
  const labels = lines.map((line) => (isLegend(line) ? undefined : knownLabelOf(line)));
  const hasValue = (index: number) => !kindOfField(lines[index]) && !head[index]?.cells.some(isCardHeading);
  const returns = (index: number) => labels.indexOf(labels[index], index + 1) > 0;

  const counted = labels.map((label, index) => (label && (hasValue(index) || returns(index)) ? label : undefined));
  const names = new Set(counted.filter(Boolean));
  if (names.size < 2 || ![...names].some((name) => kindOfField(name) === 'part')) return undefined;
  return head[counted.findIndex(Boolean)];
}
