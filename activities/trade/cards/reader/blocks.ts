import { both } from '../../../platform/common/wording.js';
import { kindOfField } from './field-names.js';
import { knownLabelOf, labelOf } from './labels.js';
import { LayoutQuestion } from './question.js';
import type { CardLine } from './rows.js';

const LONGEST_BLOCK = 10;

/** A title or two may stand above the first block. */
const STARTS = [0, 1, 2];

const EMAIL = /^[\w.+-]+@(?:[a-z\d]+(?:-[a-z\d]+)*\.)+[a-z]{2,}$/i;

export const isEmail = (text: string) => text.length < 255 && EMAIL.test(text);

/** Stops where the first lines look like parts of cards, and not like a card each. `isAll` if the file has no more. */
export function questionBlocks(lines: CardLine[], isAll: boolean): void {
  for (const find of [repeatingBlocks, spacedBlocks, labelledBlocks, addressAbovePassword]) {
    for (const start of STARTS) {
      const found = find(lines.slice(start), isAll);
      if (found) throw askAboutBlocks(found.blocks, found.size, lines[start - 1]?.line);
    }
  }
}

export function askAboutBlocks(blocks: CardLine[][], size: number | 'block', titleLine?: number): LayoutQuestion {
  const title = titleLine ? ` and header_line=${titleLine}` : '';
  return new LayoutQuestion(
    {
      about: 'blocks',
      line: blocks[0]?.[0]?.line ?? 1,
      examples: blocks.map((block) => block.flatMap(({ text }) => text.split(/\s*\n\s*/))),
      suggested: { lines_per_card: size, header_line: titleLine },
    },
    both(
      `each card seems to run on past a line break, and a buyer would get only part of it; join its lines with lines_per_card=${size}${title}, or give lines_per_card=1 if each line is a whole card`,
      `一张卡密似乎分成了几行，买家只会收到其中一部分；请把几行合并为一张，或注明每一行都是完整的卡密`,
    ),
  );
}

type Found = { blocks: CardLine[][]; size: number | 'block' } | undefined;

function splitWhere(lines: CardLine[], startsBlock: (line: CardLine, index: number) => boolean): CardLine[][] {
  const blocks: CardLine[][] = [];
  for (const [index, line] of lines.entries()) {
    if (index === 0 || startsBlock(line, index)) blocks.push([]);
    blocks.at(-1)?.push(line);
  }
  return blocks;
}

const KINDS_OF_VALUE = [EMAIL, /^https?:\/\//, /^1[3-9]\d{9}$/];

/** A line's label; or whether it is an email address, a link or a Chinese mobile number. */
const kindOfLine = (text: string) => labelOf(text) ?? KINDS_OF_VALUE.findIndex((kind) => kind.test(text));

/** Kinds of line that take turns: a label and another, an address and a password, a long number and a short one. */
function repeatingBlocks(lines: CardLine[]): Found {
  const texts = lines.map(({ text }) => text);
  const kinds = texts.map(kindOfLine);
  const lengths = texts.map((text) => text.length);
  const beginsAsFirst = texts.map((text) => text.slice(0, 3) === texts[0]?.slice(0, 3));
  const areNumbers = texts.every((text) => /^\d+$/.test(text));
  const differInLength = Math.max(...lengths) - Math.min(...lengths) > 2;

  const areOneLength = new Set(lengths).size === 1;
  const punctuation = new Set(texts.map((text) => text.replace(/[\p{L}\p{N}]/gu, '')));
  const areOneShape = punctuation.size === 1 && (!punctuation.has('') || (areOneLength && (lengths[0] ?? 0) > 10));

  // A few codes of one shape take turns by chance, and some 11-digit codes read as mobile numbers.
  const trustsBeginnings = !areOneShape || lines.length >= 12;
  const trustsKinds = !(areNumbers && areOneLength);

  for (let size = 2; size <= Math.min(LONGEST_BLOCK, lines.length / 2); size++) {
    const takeTurns = (marks: unknown[]) =>
      new Set(marks).size > 1 && marks.every((mark, index) => mark === marks[index % size]);

    // A list that was pasted twice repeats too, but with the same cards.
    const shapesTakeTurns =
      texts[size] !== texts[0] &&
      ((size <= 3 && trustsBeginnings && takeTurns(beginsAsFirst)) ||
        (differInLength && takeTurns(lengths) && (areNumbers || lines.length >= 3 * size)));

    if ((trustsKinds && takeTurns(kinds)) || shapesTakeTurns)
      return { blocks: splitWhere(lines, (_line, at) => at % size === 0), size };
  }
  return undefined;
}

/** An address alone is no account, so the line below it may well be its password. */
function addressAbovePassword(lines: CardLine[]): Found {
  const [first, second] = lines;
  if (!first || !second || !isEmail(first.text) || isEmail(second.text) || second.text.includes('--')) return undefined;
  return { blocks: splitWhere(lines, (_line, index) => index % 2 === 0), size: 2 };
}

/** Small groups between blank lines, whose lines are unlike each other. */
function spacedBlocks(lines: CardLine[], isAll: boolean): Found {
  const groups = splitWhere(lines, ({ line }, index) => line > (lines[index - 1]?.line ?? 0) + 1);
  const blocks = isAll ? groups : groups.slice(0, -1);
  const sizes = blocks.map((block) => block.length);
  const isBlock = (block: CardLine[]) => block.length > 1 && block.length <= LONGEST_BLOCK && !areAlike(block);

  // Most, so that one account which lacks a line does not hide the rest.
  if (!isBlock(blocks[0] ?? []) || blocks.filter(isBlock).length < Math.max(2, 0.6 * blocks.length)) return undefined;
  return { blocks, size: new Set(sizes).size === 1 ? (sizes[0] ?? 'block') : 'block' };
}

/** A name and its password are often of one length, by chance. */
const couldBeLogin = (text: string) => /^\w{4,7}$|^(?=.*[a-z])\w{8,12}$/.test(text);

/** Whole cards of one kind share their separators, or their length and pattern, or how they begin. */
function areAlike(block: CardLine[]): boolean {
  const share = (mark: (text: string) => unknown) => {
    const marks = new Set(block.map(({ text }) => mark(text)));
    return marks.size === 1 && [...marks].every(Boolean);
  };
  if (new Set(block.map(({ text }) => knownLabelOf(text))).size > 1) return false;

  const patternOf = (text: string) => text.replace(/[\p{L}\p{N}]/gu, 'x');
  return (
    share((text) => /-{2,}|[|\t,:@]/.exec(text)?.[0]) ||
    share((text) => (block.length > 3 || !couldBeLogin(text)) && patternOf(text)) ||
    share((text) => /^.{3}/.exec(text)?.[0])
  );
}

/** Lines that name different fields, in blocks of any length, or in only one. */
function labelledBlocks(lines: CardLine[]): Found {
  const labels = lines.map(({ text }) => knownLabelOf(text));
  const names = [...new Set(labels)].filter(Boolean);
  if (!labels[0] || names.length < 2 || !names.some((name) => kindOfField(name) === 'part')) return undefined;

  return { blocks: splitWhere(lines, (_line, index) => labels[index] === labels[0]), size: 'block' };
}

const LONE_PASSWORD = /^(密[码碼]|password|pwd|pin) *[:：]/i;

/** For lines further down, where blocks may have been pasted below whole cards. */
export const isSecondHalf = (text: string, before: string) => LONE_PASSWORD.test(text) && !LONE_PASSWORD.test(before);
