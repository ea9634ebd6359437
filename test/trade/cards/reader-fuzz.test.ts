import { createHash } from 'node:crypto';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { Refusal } from '../../../activities/platform/common/errors.js';
import { cardProblem } from '../../../activities/trade/cards/card-text.js';
import { isRule } from '../../../activities/trade/cards/reader/header.js';
import { readCards } from './files.js';
import { workbookOf, workbookParts, zipOf } from './workbook.mjs';

const runs = { seed: Number(process.env.FUZZ_SEED ?? 4), numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });

const card = textOf(...'aZ07+-=@,;"\'\t \\<&中體😀', '%2B', '_x0041_')
  .map((text) => text.trim())
  .filter((text) => text !== '' && !text.startsWith('="') && !isRule(text));
const cards = fc.array(card, { minLength: 1, maxLength: 30 });
const lineEnd = fc.constantFrom('\n', '\r\n', '\r');
const encoding = fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'gb18030');

test('any cards survive any way of saving a table', async () => {
  const saving = fc.record({ delimiter: fc.constantFrom(...',;\t'), record_delimiter: lineEnd, quoted: fc.boolean() });
  const property = fc.asyncProperty(cards, saving, encoding, textOf(...'a,;"\n'), async (all, how, name, note) => {
    const rows = [['Cards for March'], [], ['note', '卡密'], ...all.map((text) => [note, text])];
    const file = iconv.encode(stringify(rows, { ...how, quoted_match: /\n/ }), name, { addBOM: true });

    expect(await readCards(file, { format: 'csv', linesPerCard: 1 })).toEqual(all);
    expect(await readCards(workbookOf({ Cards: rows }), { linesPerCard: 1 })).toEqual(all);
  });
  await fc.assert(property, runs);
});

test('any cards survive as lines', async () => {
  const property = fc.asyncProperty(cards, lineEnd, encoding, async (rest, end, name) => {
    // A first line of Chinese words alone may be questioned as a title.
    const all = ['A1', ...rest];
    expect(await readCards(iconv.encode(`\uFEFF${all.join(end)}`, name))).toEqual(all);
  });
  await fc.assert(property, runs);
});

test('random codes of one pattern are never questioned, however they are grouped', async () => {
  const patterns = [
    'xxxx-xxxx-xxxx',
    'xxxxxxxxxxxxxxxx',
    'xxxxxx@example.com----xxxxxxxx',
    '卡号：xxxxxxxx 卡密：xxxx',
  ];
  const list = fc.record({
    pattern: fc.constantFrom(...patterns),
    count: fc.integer({ min: 1, max: 30 }),
    seed: fc.nat(),
  });

  const property = fc.asyncProperty(
    list,
    fc.integer({ min: 1, max: 12 }),
    async ({ pattern, count, seed }, groupSize) => {
      const all = Array.from({ length: count }, (_, index) => {
        const digits = [...createHash('md5').update(`${seed} ${index}`).digest('hex')];
        return pattern.replace(/x(?!a)/g, () => digits.pop());
      });
      const file = all.map((text, index) => (index % groupSize === 0 ? `\n${text}` : text)).join('\n');
      expect(await readCards(file)).toEqual(all);
    },
  );
  await fc.assert(property, runs);
});

async function expectCardsOrRefusal(file, options = {}) {
  const outcome = await readCards(file, options).catch((error) => error);
  if (!Array.isArray(outcome)) expect(outcome).toBeInstanceOf(Refusal);
  else expect(outcome.filter((text) => text === '' || cardProblem(text))).toEqual([]);
}

test('noise gives sound cards or a refusal, never a crash', async () => {
  const words = textOf(...'a1,;"\t\r\n \0', 'secret', '卡密', 'sep=', '```', 'total', 'apostrophe_added', 'yes', "'");
  const options = fc.record(
    {
      format: fc.constantFrom('txt', 'csv'),
      columns: fc.constantFrom(['2'], ['a'], ['1', '2']),
      linesPerCard: fc.constantFrom(1, 2, 'block'),
      allowIncomplete: fc.boolean(),
      header: fc.boolean(),
      encoding,
    },
    { requiredKeys: [] },
  );
  await fc.assert(fc.asyncProperty(fc.oneof(words, fc.uint8Array()), options, expectCardsOrRefusal), runs);
});

test('a damaged workbook gives its true cards or a refusal', async () => {
  const whole = workbookOf({ Cards: [['secret'], ['A1'], ['B2']] });
  const property = fc.asyncProperty(fc.integer({ min: 4, max: whole.length - 1 }), fc.nat(255), async (at, byte) => {
    const outcome = await readCards(Buffer.from(whole).fill(byte, at, at + 1)).catch((error) => error);
    if (!(outcome instanceof Refusal)) expect(outcome).toEqual(['A1', 'B2']);
  });
  await fc.assert(property, runs);
});

test('odd XML inside a sound archive never crashes the reader', async () => {
  const parts = workbookParts({ Cards: [['secret'], ['A1'], [7]] });
  const edit = fc.tuple(fc.constantFrom(...Object.keys(parts)), fc.nat(), fc.nat(4), textOf(...'<>/"-9Ae. '));
  const property = fc.asyncProperty(edit, ([path, position, length, text]) => {
    const at = position % parts[path].length;
    return expectCardsOrRefusal(
      zipOf({ ...parts, [path]: parts[path].slice(0, at) + text + parts[path].slice(at + length) }),
    );
  });
  await fc.assert(property, runs);
});
