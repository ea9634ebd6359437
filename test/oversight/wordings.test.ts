import { afterAll, beforeAll, expect, test } from 'vitest';
import { isAudited } from '../../api/admin/guard.js';
import { adminApi } from '../../api/admin/index.js';
import { AUDITED_ACTIONS } from '../../web/console/site/audited-actions.js';
import { addCardProduct } from '../support/goods.js';
import { addMember } from '../support/shoppers.js';
import { startSite } from '../support/site.js';

const CHINESE = /\p{Script=Han}/u;

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(() => shop.stop());

async function refusalOf(path, body, language) {
  const headers = { Authorization: `Bearer ${shop.env.ADMIN_TOKEN}`, 'Accept-Language': language };
  const reply = await fetch(`${shop.url}/api/v1/admin${path}`, { method: 'POST', headers, body: JSON.stringify(body) });
  return reply.json();
}

test('every audited action has its words, and no words are left over', () => {
  const audited = adminApi.routes.filter(isAudited).map(({ method, path }) => `${method} ${path}`);

  expect(Object.keys(AUDITED_ACTIONS).sort()).toEqual(audited.sort());
  expect(Object.values(AUDITED_ACTIONS).filter(([, chinese]) => !CHINESE.test(chinese))).toEqual([]);
});

test('the audit log names the products and people that were acted on', async () => {
  const { skuId } = await addCardProduct(shop);
  const { product_id } = await shop.db.selectFrom('skus').selectAll().where('id', '=', skuId).executeTakeFirst();
  const { title } = await shop.admin.get(`/products/${product_id}`);
  await addMember(shop);
  const { email } = await shop.db.selectFrom('buyers').select('email').executeTakeFirst();
  await shop.admin.post('/sweep');

  const { items } = await shop.admin.get('/audit-log');

  expect(Object.fromEntries(items.map(({ action, subject }) => [action, subject]))).toMatchObject({
    'POST /products': title,
    'POST /skus/:id/cards': title,
    'POST /buyers/:id/wallet/adjustments': email,
    'POST /sweep': null,
  });
});

test.each([
  ['/levels', {}, '名称: 必须填写'],
  [
    '/products',
    { title: { en: 'A' }, fulfillment_type: 'auto', skus: [{ price: 'x' }] },
    '规格 · 第 1 项 · 售价: 必须是金额',
  ],
  [
    '/buyers/1/wallet/adjustments',
    { amount: '1.00', reason: 'x'.repeat(501), idempotency_key: 'k' },
    '最多 500 个字符',
  ],
  ['/gift-card-batches', { amount: '0', count: 1 }, '金额: 必须大于 0'],
  ['/cases/999999/dismiss', { note: 'gone' }, '不存在'],
])('a refusal of %s is also in Chinese, for a reader who asks for it', async (path, body, chinese) => {
  const inEnglish = await refusalOf(path, body, 'en');

  expect(inEnglish).not.toHaveProperty('error_message_zh');
  expect(await refusalOf(path, body, 'zh-CN')).toEqual({
    ...inEnglish,
    error_message_zh: expect.stringContaining(chinese),
  });
});
