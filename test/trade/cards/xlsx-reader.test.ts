import { expect, test } from 'vitest';
import { readCards } from './files.js';
import { STYLE, workbookOf, workbookParts, zipOf } from './workbook.mjs';

const styled = (style, value) => ({ xml: `<c s="${style}"><v>${value}</v></c>` });
const sheetWith = (cell) => workbookOf({ Cards: [['卡密'], [cell]] });
const SHEET = 'xl/worksheets/sheet0.xml';

test.each([
  ['007 a&b<中>_x0041_', '007 a&b<中>_x0041_'],
  [123456789012345, '123456789012345'],
  [styled(0, '1.2345E+11'), '123450000000'],
  [styled(STYLE.padded, 42), '000042'],
  [{ xml: '<c t="inlineStr"><is><r><t>A</t></r><r><t> 1</t></r><rPh><t>guide</t></rPh></is></c>' }, 'A 1'],
  [{ xml: '<x:c t="str"><x:f>A1&amp;B1</x:f><x:v>AB</x:v></x:c>' }, 'AB'],
])('the cell %j is the card %j', async (cell, card) => {
  expect(await readCards(sheetWith(cell))).toEqual([card]);
});

test.each([
  [1234567890123450000, 'more than 15 digits'],
  [12.5, 'formatted number'],
  [styled(STYLE.date, 45000), 'date'],
  [styled(STYLE.grouped, 12345678), 'formatted number'],
  [{ xml: '<c t="e"><v>#NAME?</v></c>' }, 'an error'],
  [{ xml: '<c><f>A1</f></c>' }, 'never calculated'],
  [{ xml: '<c t="s"><v>99</v></c>' }, 'missing'],
  ['a\nb', 'line break'],
])('the cell %j is refused', async (cell, cause) => {
  await expect(readCards(sheetWith(cell))).rejects.toThrow(new RegExp(`line 2: .*${cause}`));
});

test('the cards are found below a title, beside other columns and after a sheet of notes', async () => {
  const cards = [['March'], [], ['', 'price', 'Secret'], ['', 9.9, 'A1'], [], ['', 9.9, 'B2']];
  expect(await readCards(workbookOf({ Notes: [['Read me']], Cards: cards }))).toEqual(['A1', 'B2']);
});

test('two sheets of cards need a choice', async () => {
  const file = workbookOf({ 月卡: [['卡密'], ['A1']], 年卡: [['卡密'], ['B2']] });
  await expect(readCards(file)).rejects.toThrow('sheets "月卡", "年卡"');
  expect(await readCards(file, { sheet: '年卡' })).toEqual(['B2']);
});

test('a card that a filter hides is not imported unseen', async () => {
  const parts = workbookParts({ Cards: [['卡密'], ['A1'], ['B2']] });
  parts[SHEET] = parts[SHEET].replace('<row r="3"', '<row hidden="1" r="3"');
  await expect(readCards(zipOf(parts))).rejects.toThrow(/line 3: .*hidden/);
});

const withSheet = (xml, options?) => zipOf({ ...workbookParts({ Cards: [] }), [SHEET]: xml }, options);

test.each([
  ['a zip bomb', withSheet('<a/>', { declaredSize: 2 ** 30 }), 'unpacks to'],
  ['a bomb that hides its size', withSheet('<a/>', { declaredSize: 10 }), 'damaged'],
  ['an endless value', withSheet(`<a>${'x'.repeat(2_000_000)}</a>`), 'too long'],
  ['deep nesting', withSheet('<a>'.repeat(1000)), 'nested'],
  ['an entity', withSheet('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'), 'damaged'],
  ['a cut file', sheetWith('A1').subarray(0, 400), 'damaged'],
  ['another kind of zip', zipOf({ 'cards.txt': 'A1' }), 'not an XLSX'],
  ['an XLS file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old XLS'],
])('%s is refused', async (_name, file, cause) => {
  await expect(readCards(file)).rejects.toThrow(cause);
});
