import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { excerpt } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { unreadable, unreadableAt } from './rows.js';

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['84319533', 'gb18030'],
] as const;

// iconv-lite also knows these, which are not encodings of text files.
const NOT_TEXT = /^(base64|hex|binary|_?internal)$/i;

const SAMPLE_BYTES = 256 * 1024;
const GBK_HEADING = iconv.encode('卡密', 'gbk');
const NAME_IT = both(
  'name the encoding (such as utf-8, gbk or big5), or save the file as UTF-8',
  '请指定编码（如 utf-8、gbk 或 big5），或把文件另存为 UTF-8',
);

/** A byte-order mark decides, then the operator, then the bytes, but only where they leave no real doubt. */
export function chooseEncoding(file: Buffer, named?: string): string {
  if (named !== undefined && (NOT_TEXT.test(named) || !iconv.encodingExists(named))) {
    throw unreadable(
      both(
        `"${excerpt(named, 40)}" is not a known encoding; try utf-8, utf-16le, gb18030 or big5`,
        `无法识别编码“${excerpt(named, 40)}”，请试试 utf-8、utf-16le、gb18030 或 big5`,
      ),
    );
  }
  const start = file.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  return marked ?? named?.toLowerCase() ?? unmarkedUtf16(file) ?? utf8OrGbk(file);
}

/** Digits, Latin letters and line ends have a zero as their high byte. */
function unmarkedUtf16(file: Buffer): string | undefined {
  const sample = file.subarray(0, 4096);
  const zerosAt = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const even = zerosAt(0);
  const odd = zerosAt(1);

  if (Math.max(even, odd) <= sample.length / 16 + 3 * Math.min(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function utf8OrGbk(file: Buffer): string {
  if (isAscii(file)) return 'utf-8';

  const first = firstForeignByte(file, 0);
  const sample = file.subarray(first, first + SAMPLE_BYTES);
  if (isUtf8(file)) {
    if (!isGbkPassingForUtf8(sample)) return 'utf-8';
    throw unreadableAt(
      lineAt(file, first),
      both(`the text could be UTF-8 or GBK; ${NAME_IT.en}`, `这段文字既可能是 UTF-8 也可能是 GBK；${NAME_IT.zh}`),
    );
  }

  const broken = firstNonUtf8Byte(file);
  if (holdsUtf8Chinese(file, first)) {
    throw unreadableAt(
      lineAt(file, broken),
      both(
        'the text is not UTF-8 though other lines are; retype this line',
        '其他行是 UTF-8 编码，这一行不是，请重新输入这一行',
      ),
    );
  }
  if (sample.includes(GBK_HEADING) || isEverydayGbk(sample)) return 'gb18030';
  throw unreadableAt(
    lineAt(file, broken),
    both(
      `the text is neither UTF-8 nor clearly GBK; ${NAME_IT.en}`,
      `这段文字不是 UTF-8，也不能确定是 GBK；${NAME_IT.zh}`,
    ),
  );
}

/** In GBK, `100元` is also valid UTF-8, for a letter that hardly anyone uses. */
function isGbkPassingForUtf8(sample: Buffer): boolean {
  const fitsGb2312 = sample.every((byte) => byte < 0x80 || (byte >= 0xa1 && byte < 0xe0));
  return fitsGb2312 && /[\u0180-\u036F]|[\u0460-\u07FF]/.test(sample.toString());
}

/** Other code pages often decode as GBK too, but not to the characters that Chinese is written with. */
function isEverydayGbk(sample: Buffer): boolean {
  const codes: number[] = [];
  for (let at = firstForeignByte(sample, 0); at < sample.length; at = firstForeignByte(sample, at + 2)) {
    const [lead = 0, trail = 0, third = 0] = sample.subarray(at, at + 3);
    const isFourBytes = trail >= 0x30 && trail <= 0x39 && third > 0x80;
    if (isFourBytes) at += 2;
    else codes.push(lead * 256 + trail);
  }
  const share = (from: number, to: number, leastTrail = 0xa1) =>
    codes.filter((code) => code >> 8 >= from && code >> 8 <= to && code % 256 >= leastTrail).length / codes.length;

  // GB 2312 has signs in rows A1 to A3, common characters in B0 to D7 and rare ones up to F7. Big5 mostly falls outside.
  const isOutside = share(0xa1, 0xa3) + share(0xb0, 0xf7) < 0.8;
  const isCyrillic = share(0xc0, 0xff, 0xc0) === 1 && share(0xe0, 0xff) >= 0.5;
  const isKorean = share(0xb0, 0xc8) === 1 && new Set(codes).size >= 10;
  return !isOutside && !isCyrillic && !isKorean;
}

/** Finds files that were joined from a UTF-8 part and another, by looking at the lines near both ends. */
function holdsUtf8Chinese(file: Buffer, first: number): boolean {
  return [file.subarray(first, first + SAMPLE_BYTES), file.subarray(-SAMPLE_BYTES)]
    .flatMap((sample) => sample.toString().split(/[\r\n]/))
    .some((line) => !line.includes('\uFFFD') && /\p{Script=Han}{2}/u.test(line));
}

function firstForeignByte(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && (bytes[at] ?? 0) < 0x80) at++;
  return at;
}

function firstNonUtf8Byte(file: Buffer): number {
  for (let start = firstForeignByte(file, 0); start < file.length; ) {
    let end = start;
    while ((file[end] ?? 0) >= 0x80) end++;
    if (!isUtf8(file.subarray(start, end))) return start;
    start = firstForeignByte(file, end);
  }
  return file.length;
}

function lineAt(file: Buffer, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) {
    if (file[at] === 0x0a || (file[at] === 0x0d && file[at + 1] !== 0x0a)) line++;
  }
  return line;
}
