import { scryptSync } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  addOperator,
  adminAs,
  from,
  MINUTE,
  newAddress,
  outcome,
  PASSWORD,
  registerBuyer,
  startClockedSite,
  tally,
} from './support.js';

let copies;
let shop;
beforeAll(async () => {
  shop = await startClockedSite();
  copies = [shop, await startClockedSite(shop.env)];
});
afterAll(() => Promise.all(copies.map((copy) => copy.stop())));

/** A hash records its own cost, and with this one a hundred guesses take no time. */
const CHEAP_HASH = `scrypt$2$8$1$$${scryptSync(PASSWORD, '', 32, { N: 2, r: 8, p: 1 }).toString('base64')}`;

test.each([
  ['an operator', () => addOperator(shop, 'operator'), (copy) => adminAs(copy)],
  ['a buyer', () => registerBuyer(shop), (copy) => copy.shop()],
])('%s gets ten wrong passwords from one network, over all copies of the API', async (_who, add, clientOf) => {
  const [{ account }, address] = [await add(), newAddress()];
  const signIn = (index, password, where) =>
    clientOf(copies[index % 2]).send('POST', '/sign-in', { ...account, password }, from(where));

  const sameNetwork = (index) => address.replace(/1$/, index + 1);
  expect(await tally(60, (index) => signIn(index, 'a guess', sameNetwork(index)))).toEqual({
    '401 invalid_credentials': 10,
    '429 too_many_attempts': 50,
  });
  const refused = await signIn(0, PASSWORD, address);
  expect([refused.status, refused.headers.get('Retry-After')]).toEqual([429, expect.stringMatching(/^\d{3}$/)]);
  expect(await outcome(signIn(0, PASSWORD, newAddress()))).toBe('ok');

  for (const copy of copies) copy.pass(16 * MINUTE);
  expect(await outcome(signIn(1, PASSWORD, address))).toBe('ok');
});

test('right passwords use up nothing', async () => {
  const [{ account }, headers] = [await registerBuyer(shop), from(newAddress())];
  for (const _round of [1, 2]) {
    expect(await tally(6, () => shop.shop().send('POST', '/sign-in', account, headers))).toEqual({ ok: 6 });
  }
});

test('an account gets fifty wrong passwords from everywhere, until its password is reset', async () => {
  const operator = await addOperator(shop, 'operator');
  await shop.db.updateTable('operators').set({ password_hash: CHEAP_HASH }).where('id', '=', operator.id).execute();
  expect(await outcome(operator.signIn())).toBe('ok');

  expect(await tally(51, () => operator.signIn({ password: 'a guess' }))).toEqual({
    '401 invalid_credentials': 50,
    '429 too_many_attempts': 1,
  });

  await shop.admin.post(`/operators/${operator.id}/password`, { password: PASSWORD });
  expect(await outcome(operator.signIn())).toBe('ok');
});

test('a network gets a hundred wrong passwords over all accounts', async () => {
  const buyers = Array.from({ length: 101 }, (_, index) => ({
    email: `${index}@example.com`,
    password_hash: CHEAP_HASH,
  }));
  await shop.db.insertInto('buyers').values(buyers).execute();

  const headers = from(newAddress());
  const guess = (index) =>
    shop.shop().send('POST', '/sign-in', { email: `${index}@example.com`, password: 'x' }, headers);
  expect(await tally(101, guess)).toEqual({ '401 invalid_credentials': 100, '429 too_many_attempts': 1 });
});

test('a network opens twenty accounts an hour', async () => {
  const headers = from(newAddress());
  const register = (index) =>
    shop.shop().send('POST', '/register', { email: `new-${index}@example.com`, password: PASSWORD }, headers);
  expect(await tally(21, register)).toEqual({ ok: 20, '429 too_many_attempts': 1 });
});
