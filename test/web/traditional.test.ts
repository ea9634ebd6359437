import { expect, test } from 'vitest';
import { scriptConverter } from '../../web/shared/traditional.js';
import { traditionalTable } from '../../web/traditional-table.js';

const { toTraditional, toSimplified } = scriptConverter(traditionalTable());

test.each([
  ['自动发货，复制后联系客服', '自動發貨，複製後聯繫客服'],
  ['头发和面条', '頭髮和麵條'],
  ['发卡网正在处理发货', '發卡網正在處理發貨'],
  ['注册账号，请求签名', '註冊賬號，請求簽名'],
  ['游戏周卡，七天后恢复', '遊戲週卡，七天後恢復'],
])('%s is %s in Traditional Chinese, and leads back', (simplified, traditional) => {
  expect(toTraditional(simplified)).toBe(traditional);
  expect(toSimplified(traditional)).toBe(simplified);
});

test('links, tags and rare characters are left as they are', () => {
  const around = (word) => `<a href="/products/会员">${word}</a> https://example.com/下载 𠮷🎮`;
  expect(toTraditional(around('会员'))).toBe(around('會員'));
});
