import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { mailAccountLink } from '../../activities/people/buyers/account-mail.js';
import { expectDiscreetHistory } from '../support/history.js';
import { startMailServer } from '../support/mail-server.js';
import {
  addOperator,
  adminAs,
  codeAt,
  from,
  MINUTE,
  newAddress,
  outcome,
  PASSWORD,
  registerBuyer,
  startClockedSite,
  tally,
} from './support.js';

let shop;
let mailbox;

beforeAll(async () => {
  [shop, mailbox] = await Promise.all([startClockedSite(), startMailServer()]);
});
afterAll(() => Promise.all([shop.stop(), mailbox.close()]));
beforeEach(async () => {
  await shop.admin.put('/settings/smtp', mailbox.settings);
  await shop.admin.put('/settings/accounts', {});
});

const post = (path, body) => shop.shop().send('POST', path, body, from(newAddress()));
const newEmail = () => `${randomUUID()}@example.com`;

/** Does the workflows' work, and returns the token in the latest mail to `email`. */
async function mailedToken(email) {
  for (const { id } of await shop.db.selectFrom('account_links').select('id').orderBy('id').execute()) {
    await mailAccountLink(shop.site, id, 0);
  }
  return /#(\w+)/.exec(mailbox.mailsTo(email).at(-1)?.text)?.[1];
}

async function resetToken(email) {
  await post('/password-reset', { email });
  return mailedToken(email);
}

const reset = (token, password = 'a new password') => post('/password-reset/confirm', { token, password });

describe('a forgotten password', () => {
  test('is reset once, which ends the old password, sign-ins and links', async () => {
    const buyer = await registerBuyer(shop);
    const [first, second] = [await resetToken(buyer.account.email), await resetToken(buyer.account.email)];
    expect(await outcome(buyer.signIn())).toBe('ok');

    expect(await tally(3, () => reset(second))).toEqual({ ok: 1, '400 invalid_link': 2 });
    expect(await outcome(reset(first))).toBe('400 invalid_link');
    expect(await outcome(buyer.send('GET', '/me'))).toBe('401 unauthorized');
    expect(await outcome(buyer.signIn())).toBe('401 invalid_credentials');
    expect(await outcome(buyer.signIn({ password: 'a new password' }))).toBe('ok');
    expect((await shop.admin.get(`/buyers/${buyer.id}`)).email_verified_at).not.toBeNull();
  });

  test('tells a stranger nothing, and mails only a member', async () => {
    const [known, unknown] = [(await registerBuyer(shop)).account.email, newEmail()];
    for (const email of [known, unknown]) {
      expect(await tally(6, () => post('/password-reset', { email }))).toEqual({ ok: 5, '429 too_many_attempts': 1 });
    }
    // The requests did the same work: nobody has looked for an account yet.
    const stored = await shop.db
      .selectFrom('account_links')
      .selectAll()
      .where('email', 'in', [known, unknown])
      .execute();
    expect(stored.map(({ buyer_id }) => buyer_id)).toEqual(Array(10).fill(null));

    expect([await mailedToken(known), await mailedToken(unknown)]).toEqual([expect.any(String), undefined]);
  });

  test.each([
    ['an hour has passed', () => shop.pass(61 * MINUTE)],
    ['the email has changed', ({ id }) => shop.admin.patch(`/buyers/${id}`, { email: newEmail() })],
    ['the account is disabled', ({ id }) => shop.admin.patch(`/buyers/${id}`, { status: 'disabled' })],
    [
      'the password has changed',
      (buyer) => buyer.post('/me/password', { current_password: PASSWORD, new_password: 'another one' }),
    ],
  ])('cannot be reset by an old link once %s', async (_, change) => {
    const buyer = await registerBuyer(shop);
    const token = await resetToken(buyer.account.email);
    await change(buyer);
    expect(await outcome(reset(token))).toBe('400 invalid_link');
  });

  test('is refused plainly without a mail server, as is requiring verified addresses', async () => {
    await shop.admin.put('/settings/smtp', {});
    expect(await shop.shop().get('/session')).toEqual({ buyer: null, sends_mail: false });
    expect(await outcome(post('/password-reset', { email: newEmail() }))).toBe('409 mail_unavailable');
    expect(await outcome(shop.admin.send('PUT', '/settings/accounts', { require_verified_email: true }))).toBe(
      '409 mail_unavailable',
    );
  });
});

describe('where addresses must be verified', () => {
  const require = () => shop.admin.put('/settings/accounts', { require_verified_email: true });

  test('registering answers alike for a taken address, and makes no account until the link is opened', async () => {
    const member = await registerBuyer(shop);
    await require();
    const fresh = { email: newEmail(), password: 'my own password' };

    for (const email of [member.account.email, fresh.email]) {
      const { status, body, headers } = await post('/register', { ...fresh, email, language: 'zh' });
      expect([status, body, headers.get('Set-Cookie')]).toEqual([200, { verification_required: true }, null]);
      expect(await outcome(post('/sign-in', { ...fresh, email }))).toBe('401 invalid_credentials');
    }

    const taken = await mailedToken(member.account.email);
    expect(mailbox.mailsTo(member.account.email)[0].text).toContain('该邮箱已有账户');
    expect(await outcome(post('/verify-email', { token: taken, password: fresh.password }))).toBe('400 invalid_link');

    // Someone who did not register, and opens the link anyway, does not end up in a stranger's account.
    const token = await mailedToken(fresh.email);
    expect(await outcome(post('/verify-email', { token, password: 'not the same' }))).toBe('403 wrong_password');
    expect(await outcome(post('/verify-email', { token, password: fresh.password }))).toBe('ok');
    expect(await outcome(post('/sign-in', fresh))).toBe('ok');
  });

  test('an earlier member confirms at the next sign-in, and again after a change of address', async () => {
    const member = await registerBuyer(shop);
    await require();
    expect(await outcome(member.send('GET', '/me'))).toBe('401 unauthorized');
    expect(await outcome(member.signIn())).toBe('403 email_unverified');

    const token = await mailedToken(member.account.email);
    expect(await outcome(reset(token))).toBe('400 invalid_link');
    expect(await outcome(post('/verify-email', { token, password: PASSWORD }))).toBe('ok');
    expect(await outcome(member.signIn())).toBe('ok');

    const { email } = await shop.admin.patch(`/buyers/${member.id}`, { email: newEmail() });
    expect(await outcome(member.signIn({ email }))).toBe('403 email_unverified');
  });
});

test("an operator's recovery code stands in once for the authenticator", async () => {
  const [operator, other] = [await addOperator(shop, 'operator'), await addOperator(shop, 'operator')];
  async function enable(who) {
    const { secret } = await who.post('/me/totp', { password: PASSWORD });
    return (await who.post('/me/totp/enable', { code: codeAt(secret, shop.site.now()) })).recovery_codes;
  }
  const [codes, [foreign]] = [await enable(operator), await enable(other)];

  expect(await outcome(operator.signIn({ code: codes[0], password: 'a guess' }))).toBe('401 invalid_credentials');
  expect(await outcome(operator.signIn({ code: foreign }))).toBe('401 invalid_code');
  expect(await tally(2, () => operator.signIn({ code: codes[0].toUpperCase() }))).toEqual({
    ok: 1,
    '401 invalid_code': 1,
  });
  expect(await operator.get('/me/recovery-codes')).toEqual({ left: 9 });

  const renewed = (await operator.post('/me/recovery-codes', { password: PASSWORD, code: codes[1] })).recovery_codes;
  expect(await outcome(operator.signIn({ code: codes[2] }))).toBe('401 invalid_code');
  await operator.post('/me/totp/disable', { password: PASSWORD, code: renewed[0] });
  expect(await operator.get('/me/recovery-codes')).toEqual({ left: 0 });
  expect(JSON.stringify(await shop.admin.get('/audit-log'))).not.toContain(renewed[0].replaceAll('-', ''));
});

test.each([
  ['buyers', () => registerBuyer(shop)],
  ['operators', () => addOperator(shop, 'operator')],
])('a bcrypt hash in %s verifies, and is replaced at the first sign-in', async (table, add) => {
  // Made by libxcrypt. The full-width digit stays as typed, unlike in our own hashes.
  const password_hash = '$2a$05$abcdefghijklmnopqrstuuqyRvKMiELsZrg5DAmgzejIPbDVLz7uW';
  const person = await add();
  await shop.db.updateTable(table).set({ password_hash }).where('id', '=', person.id).execute();
  const stored = async () =>
    (await shop.db.selectFrom(table).selectAll().where('id', '=', person.id).executeTakeFirst()).password_hash;

  expect(await outcome(person.signIn())).toBe('401 invalid_credentials');
  expect(await stored()).toBe(password_hash);
  expect(await tally(3, () => person.signIn({ password: '旧密码１23' }))).toEqual({ ok: 3 });
  expect(await stored()).toMatch(/^scrypt\$/);
});

test('asking who is signed in is no error for a stranger', async () => {
  expect(await adminAs(shop).get('/session')).toEqual({ operator: null });
  const operator = await addOperator(shop, 'read_only');
  expect((await operator.get('/session')).operator.id).toBe(operator.id);
});

test('the workflow tries a link again until the mail server takes it, and keeps it out of its history', async () => {
  await shop.db.deleteFrom('outbox').execute();
  await shop.db.deleteFrom('account_links').execute();
  const { email } = (await registerBuyer(shop)).account;
  mailbox.refusal = [451, 'Try again later'];
  await post('/password-reset', { email });
  const { id } = await shop.db.selectFrom('account_links').select('id').executeTakeFirst();

  await shop.startWorker();
  const workflow = shop.temporal.workflow.getHandle(`accountMail-${id}`);
  await expect.poll(() => workflow.query('status').catch(() => ({}))).toMatchObject({ stage: 'retrying' });
  mailbox.refusal = undefined;

  expect(await workflow.result()).toBe('sent');
  await expectDiscreetHistory(shop, `accountMail-${id}`, [email, await mailedToken(email)], 'account-mail');
});
