import { sql } from 'kysely';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { redact } from '../../activities/people/operators/redact.js';
import { addCardProduct } from '../support/goods.js';
import { eventually } from '../support/site.js';
import { addOperator, from, MINUTE, outcome, PASSWORD, startClockedSite } from './support.js';

let shop;
beforeAll(async () => {
  shop = await startClockedSite();
});
afterAll(() => shop.stop());

const entries = async (filter) => (await shop.admin.get(`/audit-log?${new URLSearchParams(filter)}`)).items;

test('says who did what, from where, and how it ended', async () => {
  const operator = await addOperator(shop, 'operator');
  await operator.signIn({ password: 'a guess' });
  shop.pass(MINUTE);
  const since = shop.site.now().toISOString();
  const { id } = await operator.post('/buyers', { email: 'logged@example.com', password: PASSWORD });
  const debit = { amount: '-5', reason: '多退了', idempotency_key: 'k' };
  await operator.send('POST', `/buyers/00${id}/wallet/adjustments`, debit, from('203.0.113.9'));
  await operator.get(`/buyers/${id}`);

  const all = await entries({ operator_id: operator.id });
  expect(all).toMatchObject([
    {
      username: operator.account.username,
      via: 'session',
      address: '203.0.113.9',
      action: 'POST /buyers/:id/wallet/adjustments',
      path: `/buyers/${id}/wallet/adjustments`,
      details: { amount: '-5', reason: '多退了' },
      outcome: 'refused',
      error_code: 'insufficient_balance',
    },
    { action: 'POST /buyers', details: { email: 'logged@example.com', password: '[redacted]' }, result_id: id },
    { action: 'POST /sign-in', outcome: 'refused', error_code: 'invalid_credentials' },
    { action: 'POST /sign-in', outcome: 'done' },
  ]);

  const own = (filter) => entries({ operator_id: operator.id, ...filter });
  expect(await own({ path: '/buyers' })).toEqual(all.slice(0, 2));
  expect(await own({ path: `/buyers/${id}` })).toEqual([all[0]]);
  expect(await own({ path: '/buy' })).toEqual([]);
  expect(await own({ from: since })).toEqual(all.slice(0, 2));
  expect(await own({ to: since, outcome: 'done' })).toEqual([all[3]]);
  expect(await own({ action: 'POST /sign-in', limit: 1, before: all[2].id })).toEqual([all[3]]);
});

test('holds no secret that passed through the API', async () => {
  const { skuId } = await addCardProduct(shop);
  await shop.admin.post(`/skus/${skuId}/cards`, { cards: ['HUSH-card'] });
  await shop.admin.patch(`/skus/${skuId}`, { price: '3.00' });
  await shop.admin.put('/settings/smtp', {
    host: 'mail.example',
    from_address: 'a@example.com',
    username: 'u',
    password: 'HUSH-smtp',
  });
  await shop.admin.post('/alert-destinations', {
    name: 'chat',
    is_enabled: false,
    target: { type: 'webhook', url: 'https://chat.example/HUSH-path?key=HUSH', secret: 'HUSH-0123456789abcdef' },
  });

  const log = JSON.stringify(await entries({ limit: 200 }));
  expect(log).not.toContain('HUSH');
  for (const kept of ['mail.example', 'chat.example', '"price":"3.00"']) expect(log).toContain(kept);
});

test('hides text under any name that it does not know, and whatever is inside a secret', () => {
  expect(redact({ invented: 'x', count: 3, settings: { name: 'x' }, code: 123456, title: { en: 'Card' } })).toEqual({
    invented: '[redacted]',
    count: 3,
    settings: '[redacted]',
    code: '[redacted]',
    title: { en: 'Card' },
  });
  expect(redact({ payee: { name: 'Of a real person' } })).toEqual({ payee: '[redacted]' });
  expect(redact({ ids: Array(60).fill(1) }).ids.at(-1)).toBe('[10 more]');
});

test('has its entry before the change is made', async () => {
  const { id } = await shop.admin.post('/buyers', { email: 'waiting@example.com' });
  const logged = () => entries({ path: `/buyers/${id}` });

  let change;
  await shop.db.transaction().execute(async (trx) => {
    await trx.selectFrom('buyers').select('id').where('id', '=', id).forUpdate().execute();
    change = shop.admin.send('PATCH', `/buyers/${id}`, { name: 'later' });
    await eventually(async () => expect(await logged()).toMatchObject([{ outcome: 'unknown' }]));
  });

  expect(await outcome(change)).toBe('ok');
  expect(await logged()).toMatchObject([{ outcome: 'done', via: 'admin_token' }]);
});

test('cannot be rewritten', async () => {
  await shop.admin.post('/sweep');
  for (const change of [
    'delete from audit_log',
    "update audit_log set username = 'x'",
    "update audit_log set outcome = 'failed'",
  ]) {
    await expect(sql.raw(change).execute(shop.db)).rejects.toThrow('append-only');
  }
});

test("notes who read a batch's cards", async () => {
  const operator = await addOperator(shop, 'operator');
  const { skuId } = await addCardProduct(shop);
  const [{ id }] = (await operator.get(`/card-batches?sku_id=${skuId}`)).items;
  await operator.get(`/card-batches/${id}/cards`);

  expect(await entries({ operator_id: operator.id, limit: 1 })).toMatchObject([{ path: `/card-batches/${id}/cards` }]);
});
