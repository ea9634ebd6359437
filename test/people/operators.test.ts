import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ensureFirstAccess } from '../../activities/people/operators/first-access.js';
import { openSite } from '../../activities/platform/site.js';
import { startApi } from '../../api/server.js';
import { readConfig } from '../../cli/config.js';
import { createDatabase } from '../support/site.js';
import {
  addOperator,
  adminAs,
  codeAt,
  DAY,
  MINUTE,
  outcome,
  PASSWORD,
  registerBuyer,
  startClockedSite,
  tally,
} from './support.js';

let shop;
beforeAll(async () => {
  shop = await startClockedSite();
});
afterAll(() => shop.stop());

const me = (token, site = shop) => outcome(adminAs(site, token).send('GET', '/me'));

async function ownSite(env = {}) {
  const site = await startClockedSite(env);
  onTestFinished(() => site.stop());
  return site;
}

describe('the first start', () => {
  test('makes one token, which makes one owner and then opens nothing', async () => {
    const site = await openSite(
      readConfig({ ...shop.env, ADMIN_TOKEN: undefined, DATABASE_URL: await createDatabase() }),
    );
    const api = await startApi(site);
    onTestFinished(() => api.stop().then(() => site.close()));

    const tokens = (await Promise.all([ensureFirstAccess(site), ensureFirstAccess(site)])).filter(Boolean);
    expect(tokens).toHaveLength(1);
    const [token] = tokens;
    const setUp = (fields) => adminAs(api).send('POST', '/setup', { token, password: PASSWORD, ...fields });

    expect(await adminAs(api).get('/setup')).toEqual({ needed: true });
    expect(await me(token, api)).toBe('ok');
    expect(await outcome(setUp({ username: 'admin', token: 'a guess' }))).toBe('403 invalid_setup_token');

    const replies = await Promise.all(['admin', '老板'].map((username) => setUp({ username })));
    expect((await Promise.all(replies.map(outcome))).sort()).toEqual(['409 already_set_up', 'ok']);
    const owner = adminAs(api, replies.find(({ status }) => status === 200).body.token);
    expect((await owner.get('/operators')).items).toMatchObject([{ role: 'owner', is_builtin: false }]);
    expect(await adminAs(api).get('/setup')).toEqual({ needed: false });
    expect(await me(token, api)).toBe('401 unauthorized');
  });

  test('takes ADMIN_TOKEN too, which lasts for as long as it is configured', async () => {
    const first = await ownSite();
    const old = first.env.ADMIN_TOKEN;
    await adminAs(first).post('/setup', { token: old, username: 'admin', password: PASSWORD });
    expect(await first.admin.get('/me')).toMatchObject({ role: 'owner', is_builtin: true });
    expect(await outcome(first.admin.send('POST', '/tokens', { name: 'x' }))).toBe('409 not_an_account');

    const restarted = await ownSite({ ...first.env, ADMIN_TOKEN: 'another-token-of-enough-length' });
    expect([await me(old, restarted), await me(restarted.env.ADMIN_TOKEN, restarted)]).toEqual([
      '401 unauthorized',
      'ok',
    ]);
  });
});

describe('an operator', () => {
  test('has one name in any case', async () => {
    const add = (username) =>
      outcome(shop.admin.send('POST', '/operators', { username, password: PASSWORD, role: 'operator' }));
    expect([await add('Clerk'), await add('clerk '), await add('a b')]).toEqual([
      'ok',
      '409 username_taken',
      '400 bad_request',
    ]);
    expect(await outcome(adminAs(shop).send('POST', '/sign-in', { username: 'CLERK', password: PASSWORD }))).toBe('ok');
  });

  test('has a new role from the next request, and loses every token when disabled', async () => {
    const operator = await addOperator(shop, 'operator');
    const { token } = await operator.post('/tokens', { name: 'script' });
    const sweep = () => outcome(adminAs(shop, token).send('POST', '/sweep'));
    const change = (changes) => shop.admin.patch(`/operators/${operator.id}`, changes);

    expect(await sweep()).toBe('ok');
    await change({ role: 'read_only' });
    expect(await sweep()).toBe('403 forbidden');
    await change({ status: 'disabled' });
    expect(await outcome(operator.signIn())).toBe('403 account_disabled');
    await change({ status: 'active' });
    expect([await me(token), await me(operator.token)]).toEqual(['401 unauthorized', '401 unauthorized']);
    expect(await outcome(operator.signIn())).toBe('ok');
  });

  test('who is the last owner stays one, even when two step down at once', async () => {
    const site = await ownSite();
    const owners = [await addOperator(site, 'owner'), await addOperator(site, 'owner')];
    const changes = [{ role: 'operator' }, { status: 'disabled' }];

    const stepDown = (index) => owners[index].send('PATCH', `/operators/${owners[index].id}`, changes[index]);
    expect(await tally(2, stepDown)).toEqual({ ok: 1, '409 last_owner': 1 });
    expect(await adminAs(site).get('/setup')).toEqual({ needed: false });

    const builtin = await site.admin.get('/me');
    expect(await outcome(site.admin.send('PATCH', `/operators/${builtin.id}`, changes[0]))).toBe('409 not_an_account');
  });

  test("keeps API tokens through their own change of password, but not through an owner's reset", async () => {
    const operator = await addOperator(shop, 'owner');
    const tokens = [
      operator.token,
      (await operator.signIn()).body.token,
      (await operator.post('/tokens', { name: 'x' })).token,
    ];
    const alive = async () => (await Promise.all(tokens.map((token) => me(token)))).map((each) => each === 'ok');
    const change = (current_password) =>
      outcome(operator.send('POST', '/me/password', { current_password, new_password: 'the second one' }));
    const reset = (by) => outcome(by.send('POST', `/operators/${operator.id}/password`, { password: 'the third one' }));

    expect([await change('a guess'), await reset(operator)]).toEqual(['403 wrong_password', '409 own_account']);
    expect([await change(PASSWORD), await alive()]).toEqual(['ok', [true, false, true]]);
    expect([await reset(shop.admin), await alive()]).toEqual(['ok', [false, false, false]]);
    expect(await outcome(operator.signIn({ password: 'the second one' }))).toBe('401 invalid_credentials');
    expect(await outcome(operator.signIn({ password: 'the third one' }))).toBe('ok');
  });
});

describe('a token', () => {
  test('is listed and revoked by its operator or an owner, and makes no other', async () => {
    const [operator, colleague] = [await addOperator(shop, 'read_only'), await addOperator(shop, 'operator')];
    const [first, second] = [
      await operator.post('/tokens', { name: 'a' }),
      await operator.post('/tokens', { name: 'b' }),
    ];
    expect(await outcome(adminAs(shop, first.token).send('POST', '/tokens', { name: 'c' }))).toBe(
      '403 sign_in_required',
    );

    const { items } = await operator.get('/tokens');
    expect(items).toMatchObject([
      { name: 'b', last_used_at: null, is_current: false },
      { name: 'a', last_used_at: expect.any(String) },
      { kind: 'session', is_current: true },
    ]);
    expect(JSON.stringify(items)).not.toContain('token');
    expect(await outcome(colleague.send('GET', `/tokens?operator_id=${operator.id}`))).toBe('403 forbidden');
    expect(await outcome(colleague.send('DELETE', `/tokens/${first.id}`))).toBe('404 not_found');
    expect((await shop.admin.get(`/tokens?operator_id=${operator.id}&kind=api`)).items).toHaveLength(2);

    await operator.delete(`/tokens/${first.id}`);
    await shop.admin.delete(`/tokens/${second.id}`);
    await operator.post('/sign-out');
    for (const { token } of [first, second, operator]) expect(await me(token)).toBe('401 unauthorized');
  });

  test('ends on time', async () => {
    const site = await ownSite();
    const [operator, buyer] = [await addOperator(site, 'operator'), await registerBuyer(site)];
    const brief = await operator.post('/tokens', { name: 'brief', expires_in_days: 1 });
    const lasting = await operator.post('/tokens', { name: 'lasting' });
    const clients = [adminAs(site, brief.token), operator, adminAs(site, lasting.token), buyer];
    const alive = () => Promise.all(clients.map(async (client) => (await client.send('GET', '/me')).status === 200));

    expect(await alive()).toEqual([true, true, true, true]);
    site.pass(DAY);
    expect(await alive()).toEqual([false, true, true, true]);
    site.pass(6 * DAY);
    expect(await alive()).toEqual([false, false, true, true]);
    site.pass(23 * DAY);
    expect(await alive()).toEqual([false, false, true, false]);
  });
});

describe('an authenticator', () => {
  async function withTotp() {
    const operator = await addOperator(shop, 'read_only');
    const { secret } = await operator.post('/me/totp', { password: PASSWORD });
    const code = (steps = 0) => codeAt(secret, new Date(shop.site.now().getTime() + steps * 30_000));
    await operator.post('/me/totp/enable', { code: code() });
    shop.pass(5 * MINUTE);
    return { ...operator, code };
  }

  test('is asked for only once a code has shown that it works', async () => {
    const operator = await addOperator(shop, 'operator');
    const enable = (code) => outcome(operator.send('POST', '/me/totp/enable', { code }));
    expect(await enable('123456')).toBe('409 totp_not_begun');
    expect(await outcome(operator.send('POST', '/me/totp', { password: 'a guess' }))).toBe('403 wrong_password');

    const { secret, uri } = await operator.post('/me/totp', { password: PASSWORD });
    expect(new URL(uri).searchParams.get('secret')).toBe(secret);
    expect(await enable(codeAt(secret, new Date(0)))).toBe('403 invalid_code');
    const earlier = (await operator.signIn()).body.token;
    expect(await me(earlier)).toBe('ok');

    const code = codeAt(secret, shop.site.now());
    expect([await enable(code), await me(earlier)]).toEqual(['ok', '401 unauthorized']);
    expect(await outcome(operator.signIn())).toBe('401 code_required');
    expect(await outcome(operator.signIn({ code }))).toBe('401 invalid_code');
    expect(await outcome(operator.send('POST', '/me/totp', { password: PASSWORD }))).toBe('409 totp_already_on');
  });

  test('gives each code once, within a step of the clock', async () => {
    const { signIn, code } = await withTotp();
    expect(await outcome(signIn({ code: code(), password: 'a guess' }))).toBe('401 invalid_credentials');
    for (const steps of [-2, 2]) expect(await outcome(signIn({ code: code(steps) }))).toBe('401 invalid_code');

    expect(await tally(3, () => signIn({ code: code(-1) }))).toEqual({ ok: 1, '401 invalid_code': 2 });
    expect(await outcome(signIn({ code: code(1).replace(/^.../, '$& ') }))).toBe('ok');
    expect(await outcome(signIn({ code: code() }))).toBe('401 invalid_code');
  });

  test('takes ten wrong codes an hour, from wherever they come', async () => {
    const { signIn, code } = await withTotp();
    expect(await tally(11, () => signIn({ code: code(-1000) }))).toEqual({
      '401 invalid_code': 10,
      '429 too_many_attempts': 1,
    });
    expect(await outcome(signIn({ code: code() }))).toBe('429 too_many_attempts');
    shop.pass(60 * MINUTE);
    expect(await outcome(signIn({ code: code() }))).toBe('ok');
  });

  test('is turned off with the password and a code, or by an owner who says so', async () => {
    const [first, second] = [await withTotp(), await withTotp()];
    const disable = (password, code) => outcome(first.send('POST', '/me/totp/disable', { password, code }));
    expect(await disable('a guess', first.code())).toBe('403 wrong_password');
    expect(await disable(PASSWORD, first.code(-1000))).toBe('403 invalid_code');
    expect([await disable(PASSWORD, first.code()), await outcome(first.signIn())]).toEqual(['ok', 'ok']);

    await shop.admin.post(`/operators/${second.id}/password`, { password: PASSWORD });
    expect(await outcome(second.signIn())).toBe('401 code_required');
    await shop.admin.post(`/operators/${second.id}/password`, { password: PASSWORD, remove_totp: true });
    expect(await outcome(second.signIn())).toBe('ok');
  });
});
