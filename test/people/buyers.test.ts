import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { addCardProduct } from '../support/goods.js';
import { peerClient, topUp } from '../support/peer.js';
import { startSite } from '../support/site.js';
import { from, newAddress, outcome, PASSWORD, registerBuyer, tally } from './support.js';

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false, env: { TRUSTED_PROXIES: '127.0.0.0/8' } });
});
afterAll(() => shop.stop());

const register = (fields) => shop.shop().send('POST', '/register', fields, from(newAddress()));
const me = (token) => outcome(shop.shop(token).send('GET', '/me'));

describe('an account', () => {
  test('is one per email in any case, even when asked for twice at once', async () => {
    const emails = ['Twice@Example.com', ' twice@example.com '];
    expect(await tally(2, (index) => register({ email: emails[index], password: PASSWORD }))).toEqual({
      ok: 1,
      '409 email_taken': 1,
    });

    const { token } = await shop.shop().post('/sign-in', { email: 'TWICE@example.com', password: PASSWORD });
    expect(await shop.shop(token).get('/me')).toEqual({
      id: expect.any(Number),
      email: expect.stringMatching(/^twice@example\.com$/i),
      name: '',
      balance: '0.00',
      level: null,
      created_at: expect.any(String),
    });
  });

  test.each([
    [{ email: 'nobody' }, 'email'],
    [{ password: 'short' }, 'password: must be at least 8 characters'],
    [{ level_id: 1 }, 'level_id'],
  ])('is refused with %o', async (fields, cause) => {
    const reply = await register({ email: 'new@example.com', password: PASSWORD, ...fields });
    expect(reply).toMatchObject({ status: 400, body: { error_message: expect.stringContaining(cause) } });
  });

  test('gives one answer for a wrong password, an unknown email and an account with no password', async () => {
    const buyer = await registerBuyer(shop);
    await shop.admin.post('/buyers', { email: 'keyless@example.com' });
    const wrong = await buyer.signIn({ password: 'something else' });

    expect(await outcome(wrong)).toBe('401 invalid_credentials');
    expect((await buyer.signIn({ email: 'unknown@example.com' })).body).toEqual(wrong.body);
    expect((await buyer.signIn({ email: 'keyless@example.com' })).body).toEqual(wrong.body);
    expect(await outcome(buyer.signIn({ password: PASSWORD.replace('correct', 'ｃｏｒｒｅｃｔ') }))).toBe('ok');
  });

  test('signs out one sign-in, whose token then does not pass for a guest', async () => {
    const buyer = await registerBuyer(shop);
    const other = (await buyer.signIn()).body.token;
    await buyer.post('/sign-out');

    expect([await me(buyer.token), await me(other)]).toEqual(['401 unauthorized', 'ok']);
    expect(await outcome(buyer.send('GET', '/products'))).toBe('401 unauthorized');
    expect(await outcome(buyer.send('POST', '/sign-in', buyer.account))).toBe('ok');
  });

  test('changes its password with the current one, which ends its other sign-ins', async () => {
    const buyer = await registerBuyer(shop);
    const other = (await buyer.signIn()).body.token;
    const change = (current_password) =>
      outcome(buyer.send('POST', '/me/password', { current_password, new_password: 'a new password' }));

    expect([await change('a guess'), await me(other)]).toEqual(['403 wrong_password', 'ok']);
    expect([await change(PASSWORD), await me(other), await me(buyer.token)]).toEqual(['ok', '401 unauthorized', 'ok']);
    expect(await outcome(buyer.signIn())).toBe('401 invalid_credentials');
    expect(await outcome(buyer.signIn({ password: 'a new password' }))).toBe('ok');
  });

  test('keeps no sign-in of the old password after a reset, not even one under way', async () => {
    const buyer = await registerBuyer(shop);
    const [, ...racing] = await Promise.all([
      shop.admin.post(`/buyers/${buyer.id}/password`, { password: 'from the shop' }),
      ...[1, 2, 3, 4].map(() => buyer.signIn()),
    ]);

    for (const token of [buyer.token, ...racing.map(({ body }) => body.token)]) {
      expect(await me(token)).toBe('401 unauthorized');
    }
    expect(await outcome(buyer.signIn({ password: 'from the shop' }))).toBe('ok');
  });

  test('is shut out while disabled, and must sign in afresh afterwards', async () => {
    const buyer = await registerBuyer(shop);
    await shop.admin.patch(`/buyers/${buyer.id}`, { status: 'disabled' });
    expect([await me(buyer.token), await outcome(buyer.signIn())]).toEqual([
      '401 unauthorized',
      '403 account_disabled',
    ]);
    expect((await shop.admin.get('/buyers?status=disabled')).items.map(({ id }) => id)).toEqual([buyer.id]);

    await shop.admin.patch(`/buyers/${buyer.id}`, { status: 'active' });
    expect([await me(buyer.token), await outcome(buyer.signIn())]).toEqual(['401 unauthorized', 'ok']);
  });

  test('takes its level from an operator alone', async () => {
    const buyer = await registerBuyer(shop);
    const level = await shop.admin.post('/levels', { slug: 'gold', name: { en: 'Gold' }, rate: '92.5' });
    const edit = (changes) => shop.admin.send('PATCH', `/buyers/${buyer.id}`, changes);

    expect(await outcome(buyer.send('PATCH', '/me', { name: 'x', level_id: level.id }))).toBe('400 bad_request');
    expect((await edit({ level_id: 999 })).body.error_message).toBe('level_id: there is no such level');
    await edit({ level_id: level.id });
    expect(await buyer.patch('/me', { name: '小明' })).toMatchObject({
      name: '小明',
      level: { name: { en: 'Gold' }, rate: '92.50' },
    });
    expect((await shop.admin.get(`/buyers?level_id=${level.id}`)).items).toMatchObject([{ id: buyer.id }]);

    await shop.admin.patch(`/levels/${level.id}`, { is_active: false });
    expect((await buyer.get('/me')).level).toBeNull();
  });
});

test('operators find buyers by id, or by the start of an email or name', async () => {
  const first = await shop.admin.post('/buyers', { email: 'Find_Me@example.com', name: '张三商店' });
  const second = await shop.admin.post('/buyers', { email: 'findXme@example.com' });
  const found = async (search) =>
    (await shop.admin.get(`/buyers?${new URLSearchParams({ search })}`)).items.map(({ id }) => id);

  expect(await found('FIND')).toEqual([second.id, first.id]);
  expect(await found('find_')).toEqual([first.id]);
  expect(await found('张三')).toEqual([first.id]);
  expect(await found(String(second.id))).toContain(second.id);
  expect(await found('%')).toEqual([]);
  expect(await outcome(shop.admin.send('PATCH', `/buyers/${second.id}`, { email: first.email }))).toBe(
    '409 email_taken',
  );
});

describe('a wallet', () => {
  const adjust = (id, amount, idempotency_key) =>
    shop.admin.send('POST', `/buyers/${id}/wallet/adjustments`, { amount, idempotency_key, reason: 'a private note' });

  test('is adjusted both ways, once a key, and never below zero', async () => {
    const { id } = await shop.admin.post('/buyers', { email: 'wallet@example.com' });

    expect(await tally(5, () => adjust(id, '10', 'in'))).toEqual({ ok: 5 });
    expect(await outcome(adjust(id, '11', 'in'))).toBe('409 idempotency_key_reused');
    expect(await outcome(adjust(id, '-10', 'in'))).toBe('409 idempotency_key_reused');
    expect(await tally(5, (index) => adjust(id, '-3.00', `out-${index}`))).toEqual({
      ok: 3,
      '402 insufficient_balance': 2,
    });
    for (const amount of ['0', '-0.00', '1.005', '1e3', 5]) {
      expect(await outcome(adjust(id, amount, 'bad'))).toBe('400 bad_request');
    }

    expect((await shop.admin.get(`/buyers/${id}`)).balance).toBe('1.00');
    expect(await outcome(adjust(999_999, '1', 'nobody'))).toBe('404 not_found');
    await shop.expectCleanBooks();
  });

  test("has a paged statement of its own entries, with operators' notes for operators only", async () => {
    const [buyer, other] = [await registerBuyer(shop), await registerBuyer(shop)];
    const goods = await addCardProduct(shop, { price: '9.90' });
    await topUp(shop, other.id, '7.00');
    await adjust(buyer.id, '20.00', 'in');
    const order = await peerClient(shop.url, await shop.admin.post(`/buyers/${buyer.id}/credential`)).buy(goods.skuId);
    await adjust(buyer.id, '-0.10', 'out');

    const first = await buyer.get('/wallet/statement?limit=2');
    const rest = await buyer.get(`/wallet/statement?limit=2&before=${first.next_before}`);
    expect([...first.items, ...rest.items]).toMatchObject([
      { amount: '-0.10', balance_after: '10.00', reason: 'adjustment', order_no: null },
      { amount: '-9.90', balance_after: '10.10', order_no: order.order_no },
      { amount: '20.00', balance_after: '20.00' },
    ]);
    expect(rest.next_before).toBeNull();
    expect(JSON.stringify(first)).not.toContain('private note');
    expect((await shop.admin.get(`/buyers/${buyer.id}/wallet/statement`)).items[0].memo).toBe('a private note');
  });
});

describe('an API credential', () => {
  const ping = (credential) => outcome(peerClient(shop.url, credential).send('POST', '/ping'));
  const review = ({ id }, verb, body?) => outcome(shop.admin.send('POST', `/credentials/${id}/${verb}`, body));

  async function approved() {
    const buyer = await registerBuyer(shop);
    const credential = await buyer.post('/credential');
    await review(credential, 'approve');
    return { buyer, credential };
  }

  test('is one per buyer, works once approved, and shows its secret once', async () => {
    const buyer = await registerBuyer(shop);
    expect(await buyer.get('/credential')).toEqual({ credential: null });
    expect(await outcome(buyer.send('POST', '/credential/rotate'))).toBe('404 not_found');

    const replies = await Promise.all([1, 2, 3].map(() => buyer.send('POST', '/credential')));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    const credential = replies.find(({ status }) => status === 200).body;
    await buyer.post('/credential/enable');
    expect(await ping(credential)).toBe('403 invalid_api_key');

    const pending = await shop.admin.get(`/credentials?status=pending&buyer_id=${buyer.id}`);
    expect(pending.items).toMatchObject([{ api_key: credential.api_key, buyer_email: buyer.account.email }]);
    expect(await review(credential, 'enable')).toBe('409 wrong_status');
    expect([await review(credential, 'approve'), await review(credential, 'approve')]).toEqual(['ok', 'ok']);
    expect(await ping(credential)).toBe('ok');
    expect(JSON.stringify([pending, await buyer.get('/credential')])).not.toMatch(/secret/);
  });

  test('is rejected with a reason, and may be applied for again', async () => {
    const buyer = await registerBuyer(shop);
    const first = await buyer.post('/credential');
    await review(first, 'reject', { reason: '请先充值' });
    expect((await buyer.get('/credential')).credential).toMatchObject({
      status: 'rejected',
      reject_reason: '请先充值',
    });

    const second = await buyer.post('/credential');
    expect(second).toMatchObject({ status: 'pending', reject_reason: null });
    await review(second, 'approve');
    expect([await ping(first), await ping(second)]).toEqual(['403 invalid_api_key', 'ok']);
    expect(await review(second, 'reject')).toBe('409 wrong_status');
  });

  test('obeys rotation and every switch from the next request, also for a cached page', async () => {
    const [{ buyer, credential }, bystander] = [await approved(), await approved()];
    const list = (keys) => outcome(peerClient(shop.url, keys).send('GET', '/products'));
    expect(await list(credential)).toBe('ok');

    const rotated = await buyer.post('/credential/rotate');
    expect([await list(credential), await list(rotated)]).toEqual(['401 invalid_signature', 'ok']);
    await buyer.post('/credential/disable');
    expect([await list(rotated), await list(bystander.credential)]).toEqual(['403 invalid_api_key', 'ok']);
    await buyer.post('/credential/enable');
    expect(await list(rotated)).toBe('ok');
    await shop.admin.patch(`/buyers/${buyer.id}`, { status: 'disabled' });
    expect(await list(rotated)).toBe('403 user_disabled');
  });

  test('that an operator disabled is revived by nothing that the buyer does', async () => {
    const { buyer, credential } = await approved();
    await review(credential, 'disable');

    expect(await outcome(buyer.send('POST', '/credential/enable'))).toBe('409 disabled_by_operator');
    expect(await outcome(buyer.send('POST', '/credential'))).toBe('409 credential_exists');
    const rotated = await buyer.post('/credential/rotate');
    expect(await ping(rotated)).toBe('403 invalid_api_key');

    await review(credential, 'enable');
    expect(await ping(rotated)).toBe('ok');
  });
});
