import { posix } from 'node:path';
import { both } from '../../../platform/common/wording.js';
import { tooLarge } from '../limits.js';
import { Archive, localName } from './archive.js';
import { unreadable } from './rows.js';

const MAX_SHEETS = 100;
const MAX_STYLES = 100_000;
const MAX_SHARED_STRINGS = 4_000_000;

/** The built-in number formats that show an integer as its digits: General, 0 and Text. */
const PLAIN_FORMATS = new Map([
  ['0', 'General'],
  ['1', '0'],
  ['49', '@'],
]);

export type Sheet = { name: string; path: string; hidden: boolean };

export type Workbook = {
  archive: Archive;
  sheets: Sheet[];
  sharedStrings: string[];
  /** By style number; null for built-in formats that change how digits look, such as dates. */
  numberFormats: (string | null)[];
};

export async function openWorkbook(file: Buffer): Promise<Workbook> {
  const archive = await Archive.open(file);
  const main =
    (await relationsOf(archive, '')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (!archive.has(main) || !/workbook[^/]*\.xml$/i.test(main)) {
    throw unreadable(
      both(
        'the file is a zip archive but not an XLSX workbook; unpack it, or save it as XLSX or CSV',
        '这是压缩包而不是 XLSX 工作簿，请先解压，或另存为 XLSX 或 CSV',
      ),
    );
  }

  const relations = await relationsOf(archive, main);
  const partOf = (type: string) => relations.find((relation) => relation.type === type)?.path;
  const sheets: Sheet[] = [];

  await archive.read(main, {
    open(tag, attributes) {
      if (tag !== 'sheet') return;
      const id = Object.entries(attributes).find(([name]) => localName(name) === 'id')?.[1];
      const path = relations.find((relation) => relation.id === id)?.path ?? 'a sheet';
      sheets.push({ name: attributes.name ?? '', path, hidden: (attributes.state ?? 'visible') !== 'visible' });
      if (sheets.length > MAX_SHEETS)
        throw tooLarge(both(`the workbook has more than ${MAX_SHEETS} sheets`, `工作表超过 ${MAX_SHEETS} 个`));
    },
  });

  return {
    archive,
    sheets,
    sharedStrings: await readSharedStrings(archive, partOf('sharedStrings')),
    numberFormats: await readNumberFormats(archive, partOf('styles')),
  };
}

async function relationsOf(archive: Archive, part: string) {
  const folder = posix.dirname(part);
  const list = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const relations: { id: string; type: string; path: string }[] = [];
  if (!archive.has(list)) return relations;

  await archive.read(list, {
    open(tag, { Id = '', Type = '', Target = '' }) {
      const path = Target.startsWith('/') ? Target.slice(1) : posix.join(folder, Target);
      if (tag === 'Relationship') relations.push({ id: Id, type: posix.basename(Type), path });
      if (relations.length > 10 * MAX_SHEETS)
        throw tooLarge(both('the workbook has too many parts', '工作簿的组成部分过多'));
    },
  });
  return relations;
}

/** Gathers a cell's or a shared string's text from its runs, leaving out the pronunciation guides. */
export class RichText {
  #text = '';
  #isReading = false;
  #isGuide = false;

  open(tag: string): void {
    if (tag === 'rPh') this.#isGuide = true;
    this.#isReading = (tag === 't' || tag === 'v') && !this.#isGuide;
  }

  add(text: string): void {
    if (this.#isReading) this.#text += text;
    if (this.#text.length > 1_000_000)
      throw tooLarge(both('the workbook has a cell of over a million characters', '工作簿中有单元格超过一百万个字符'));
  }

  close(tag: string): void {
    if (tag === 'rPh') this.#isGuide = false;
    this.#isReading = false;
  }

  /** Characters that XML cannot carry are written as `_x000D_`. */
  take(): string {
    const text = this.#text;
    this.#text = '';
    return text.replace(/_x([\dA-Fa-f]{4})_/g, (_escape, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
}

async function readSharedStrings(archive: Archive, path: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (!path || !archive.has(path)) return strings;

  const text = new RichText();
  await archive.read(path, {
    open: (tag) => text.open(tag),
    text: (piece) => text.add(piece),
    close(tag) {
      text.close(tag);
      if (tag === 'si') strings.push(text.take());
      if (strings.length > MAX_SHARED_STRINGS)
        throw tooLarge(both('the workbook holds too much text', '工作簿中的文字过多'));
    },
  });
  return strings;
}

async function readNumberFormats(archive: Archive, path: string | undefined): Promise<(string | null)[]> {
  const formats: (string | null)[] = [];
  if (!path || !archive.has(path)) return formats;

  const codes = new Map(PLAIN_FORMATS);
  let list = '';
  await archive.read(path, {
    open(tag, { numFmtId = '0', formatCode = '' }) {
      if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(tag)) list = tag;
      if (tag === 'numFmt' && list === 'numFmts') codes.set(numFmtId, formatCode);
      if (tag === 'xf' && list === 'cellXfs') formats.push(codes.get(numFmtId) ?? null);
      if (formats.length + codes.size > MAX_STYLES)
        throw tooLarge(both('the workbook has too many styles', '工作簿中的样式过多'));
    },
  });
  return formats;
}
