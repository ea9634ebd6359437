import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { openCardFile } from '../../../activities/trade/cards/reader/index.js';
import { readCards } from './files.js';

const [txt, csv] = [{ format: 'txt' }, { format: 'csv' }];

describe('encodings', () => {
  const cards = ['a+b%2B', '00123', '月卡，面值一百元'];
  const text = `${cards.join('\r\n')}\r\n`;

  test.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16be', true],
    ['utf-16le', false],
    ['utf-16be', false],
    ['gbk', false],
  ])('%s (mark: %s) needs no naming', async (encoding, addBOM) => {
    expect(await readCards(iconv.encode(text, encoding, { addBOM }))).toEqual(cards);
  });

  test('a GBK heading vouches for rare characters, and GB18030 carries emoji', async () => {
    expect(await readCards(iconv.encode('卡密\n镕體😀', 'gb18030'))).toEqual(['镕體😀']);
  });

  test.each(['哔哩哔哩大会员-1', '点卡-1', '账号：a 密码：b', '月卡😀'])('%s in GBK needs no heading', async (card) => {
    expect(await readCards(iconv.encode(card, 'gb18030'))).toEqual([card]);
  });

  test('Big5 is read when named and refused otherwise', async () => {
    const file = iconv.encode('卡密\n許功蓋-點數\n', 'big5');
    expect(await readCards(file, { encoding: 'Big5' })).toEqual(['許功蓋-點數']);
    await expect(readCards(file)).rejects.toThrow(/line 1: .*name the encoding/);
  });

  test.each([
    ['GBK that is also UTF-8', iconv.encode('A1\n100元-B2', 'gbk'), /line 2: .*UTF-8 or GBK/],
    ['two files joined', Buffer.concat([Buffer.from('月卡1\n'), iconv.encode('年卡2', 'gbk')]), /line 2: .*not UTF-8/],
    ['Cyrillic', iconv.encode('Ключ игры', 'cp1251'), /line 1: .*name the encoding/],
    ['Korean', iconv.encode('문화상품권 일만원 게임 쿠폰', 'cp949'), /line 1: .*name the encoding/],
    ['a Latin-1 byte', Buffer.from('A1\rB2\rcaf\xe9-3', 'latin1'), /line 3: .*name the encoding/],
    ['a cut UTF-16 file', iconv.encode('A1\n😀', 'utf-16').subarray(0, -2), /line 2: /],
  ])('%s is refused', async (_name, file, cause) => {
    await expect(readCards(file)).rejects.toThrow(cause);
  });
});

describe('layouts', () => {
  test.each([
    ['a,b\n"c";d\te\n', txt, ['a,b', '"c";d\te']],
    ['a,b\nc,d', {}, ['a,b', 'c,d']],
    [' A1 \r\r\u200BB2\u3000\n \n\x1a', txt, ['A1', 'B2']],
    ['三月卡密清单\n\n卡密：\na,b\n卡密：\nc', txt, ['a,b', 'c']],
    ['卡号,1,卡密,2\n卡号,3,卡密,4', {}, ['卡号,1,卡密,2', '卡号,3,卡密,4']],
    ['```text\nA1\n```', {}, ['A1']],
    ['secret\nA1', { header: false }, ['secret', 'A1']],
    ['序号\t卡密\n1\ta,b', txt, ['a,b']],
    ['id,SECRET \n1,"a,""b"""\n,\n2,c"d\n', {}, ['a,"b"', 'c"d']],
    ['March, batch 2\n\nNote;"Secret"\n"two\nlines";a,b', csv, ['a,b']],
    ['sep=|\nid|secret\n1|a,b', csv, ['a,b']],
    ['sep=\t\nid\tsecret\n1\ta,b', csv, ['a,b']],
    ['id, 卡密（必填）\n1, "a,b"', csv, ['a,b']],
    ['secret\na;b\n"c,d"\n\'=1', csv, ['a;b', 'c,d', "'=1"]],
    ['"secret"\n"c,d"', {}, ['c,d']],
    ['secret,price\nA1,5\nTotal,5', csv, ['A1']],
    ['secret\ntotal 9X7K', csv, ['total 9X7K']],
    ['Code\n007', csv, ['007']],
    ['A1,\nB2,', csv, ['A1', 'B2']],
    ['id;pin\n1;007', { columns: ['PIN'] }, ['007']],
    ['1,A1\n2,B2', { columns: ['2'] }, ['A1', 'B2']],
  ])('%j with %j', async (file, options, cards) => {
    expect(await readCards(file, options)).toEqual(cards);
  });

  test.each([
    ['a,b\nc,d', csv, /line 1: .*several columns/],
    ['a;b\nc;d', csv, /line 1: .*several columns/],
    ['A1\nB2,', csv, /line 2: .*2 cells/],
    ['secret,note\nA1,x\na,b,\n', csv, /line 3: .*3 cells and the header 2/],
    ['secret,卡密\na,b', csv, /line 1: columns 1 and 2/],
    ['secret\nA1\n"a\nb"', csv, /line 3: .*line break/],
    ['secret,note\nA1,"x\nB2,y', csv, /line 2: .*never closed/],
    ['secret,note\nA1,"x\nB2,"y"', csv, /line 2: .*closing quote/],
    ['secret\n1.23457E+17', csv, /line 2: .*rounded/],
    ['secret\n="007"', csv, /line 2: .*formula/],
    ['secret\n"a,b"', {}, /line 2: .*quotes/],
    ['admin,secret\nroot,pass', txt, /line 1: .*header of a table/],
    ['AB-1\nsecret\nCD-22', txt, /line 1: .*above the header on line 2/],
    [`${'A1\n'.repeat(30)}卡密\nB2`, txt, /line 31: .*heading/],
    ['A1\nB\x012', txt, /line 2: .*control/],
    [`A1\n${'x'.repeat(10_001)}`, txt, /line 2: .*longer than/],
    ['x'.repeat(500_000), txt, /line 1: .*too long/],
    ['secret\n\n', csv, /no cards/],
    ['', {}, /no cards/],
    ['a,b', { columns: ['pin'] }, /no column is headed "pin"/],
    ['A1', { encoding: 'hex' }, /not a known encoding/],
  ])('%# is refused with its cause', async (file, options, cause) => {
    await expect(readCards(file, options)).rejects.toThrow(cause);
  });

  test('what was passed over is reported', async () => {
    const file = await openCardFile(Buffer.from('My cards\n卡号,卡密\n1,A1\n2,\n合计,1'));
    for await (const _chunk of file.cards);

    expect(file).toMatchObject({ format: 'csv', headerLine: 2, ignoredColumns: ['卡号'] });
    expect(file.skipped.first).toEqual([
      { line: 1, reason: 'title' },
      { line: 4, reason: 'no_card' },
      { line: 5, reason: 'total' },
    ]);
  });

  test('characters and line ends survive the seams between pieces', async () => {
    for (const padding of ['', 'x', 'xx', 'xxx', 'xxxx']) {
      const file = `A${padding}\r\n${'中\r\n'.repeat(20_000)}`;
      expect(new Set(await readCards(file))).toEqual(new Set([`A${padding}`, '中']));
      await expect(readCards(`${file}\x01`)).rejects.toThrow('line 20002:');
    }
  });

  test('too many lines are refused before any card is read', async () => {
    await expect(openCardFile(Buffer.from('a\n'.repeat(1_000_100)))).rejects.toMatchObject({ status: 413 });
  });
});
