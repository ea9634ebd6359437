import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { csvStream } from '../../../activities/platform/common/csv.js';

test.each([
  ['=1+1', "'=1+1"],
  ['+86138', "'+86138"],
  ['-1+1', "'-1+1"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' =1', "' =1"],
  ['＝1', "'＝1"],
  ['\t1', `"'\t1"`],
  ['-5.00', '-5.00'],
  ['a,"中"', '"a,""中"""'],
  ['a;b', '"a;b"'],
  [null, ''],
  [new Date(0), '1970-01-01T00:00:00.000Z'],
])('%j is written as %s', async (cell, written) => {
  expect(String(await buffer(csvStream(['a', 'b'], [[cell, 1]])))).toBe(`\uFEFFa,b\r\n${written},1\r\n`);
});
