import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../cli/command.js';
import { adminAs, codeAt, outcome, PASSWORD, startClockedSite } from './support.js';

let shop;
beforeAll(async () => {
  shop = await startClockedSite();
});
afterAll(() => shop.stop());

async function operators(args, input = '') {
  const options = { cwd: scratchFolder(), env: shop.env };
  const running = promisify(execFile)(
    process.execPath,
    [join(ROOT, 'dist/cli/main.js'), 'operators', ...args],
    options,
  );
  running.child.stdin.end(input);
  return (await running).stdout;
}

const passwordIn = (output) => /Password: (\S+)/.exec(output)[1];
const signIn = (username, password) => adminAs(shop).send('POST', '/sign-in', { username, password });

test('creates the first owner, and lets them back in when password and authenticator are lost', async () => {
  const password = passwordIn(await operators(['create', 'Boss']));
  const { body } = await signIn('boss', password);
  expect(body.operator.role).toBe('owner');

  const boss = adminAs(shop, body.token);
  const { secret } = await boss.post('/me/totp', { password });
  await boss.post('/me/totp/enable', { code: codeAt(secret, shop.site.now()) });

  const next = passwordIn(await operators(['reset-password', 'boss', '--remove-totp']));
  expect(await outcome(boss.send('GET', '/me'))).toBe('401 unauthorized');
  expect([await outcome(signIn('boss', password)), await outcome(signIn('boss', next))]).toEqual([
    '401 invalid_credentials',
    'ok',
  ]);
  expect((await shop.admin.get('/audit-log?path=/operators')).items).toMatchObject([
    { via: 'cli', details: { password: '[redacted]', remove_totp: true } },
    { via: 'cli', details: { username: 'boss', role: 'owner' } },
  ]);
});

test('takes a role and a piped password, and names what is wrong', async () => {
  const create = ['create', 'viewer', '--role', 'read_only', '--password-stdin'];
  await expect(operators(create, 'short\n')).rejects.toThrow('password: must be at least 8 characters');
  expect(await operators(create, `${PASSWORD}\r\n`)).not.toContain(PASSWORD);
  expect((await signIn('viewer', PASSWORD)).body.operator.role).toBe('read_only');

  await expect(operators(['reset-password', 'nobody'])).rejects.toThrow('there is no operator called nobody');
});
