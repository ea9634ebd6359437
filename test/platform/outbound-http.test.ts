import { afterAll, describe, expect, test } from 'vitest';
import { parseRange, whyAddressIsRefused, whyUrlIsRefused } from '../../activities/platform/http/address-rules.js';
import { HttpClient, publicLookup } from '../../activities/platform/http/client.js';
import { Gate } from '../../activities/platform/http/gate.js';
import { clientAddress } from '../../api/routing/request.js';
import { listen } from '../support/http.js';
import { latch } from '../support/procurement.js';

describe('address rules, as pure functions', () => {
  test.each([
    '127.0.0.1',
    '0.0.0.0',
    '10.1.2.3',
    '172.16.0.1',
    '192.168.1.1',
    '169.254.0.1',
    '100.64.0.1',
    '224.0.0.1',
    '::1',
    '::',
    'fe80::1',
    'fc00::1',
    '::ffff:10.0.0.1',
    '64:ff9b::a00:1',
    '2002:a00:1::',
    '::a00:1',
  ])('%s is refused', (address) => {
    expect(whyAddressIsRefused(address, [])).toContain('not a public address');
  });

  test.each([
    'http://localhost/',
    'http://LOCALHOST./',
    'http://2130706433/',
    'http://0x7f.1/',
    'http://[::1]/',
    'ftp://shop.example/',
    'shop',
  ])('%s is refused', (url) => expect(whyUrlIsRefused(url, [])).toBeTypeOf('string'));

  test('public addresses and allowed ranges pass', () => {
    expect(['93.184.216.34', '2606:2800:220:1::1'].map((address) => whyAddressIsRefused(address, []))).toEqual([
      undefined,
      undefined,
    ]);
    expect(whyUrlIsRefused('https://shop.example/hook', [])).toBeUndefined();
    expect(whyAddressIsRefused('::ffff:10.0.0.1', [parseRange('10.0.0.0/8')])).toBeUndefined();
  });

  test('forwarding headers count only from configured proxies', () => {
    const request = { get: () => '198.51.100.1, 203.0.113.5, 10.0.0.2', socket: { remoteAddress: '10.0.0.1' } };
    expect(clientAddress(request, [])).toBe('10.0.0.1');
    expect(clientAddress(request, [parseRange('10.0.0.0/8')])).toBe('203.0.113.5');
  });
});

describe('the client, against our own listener', async () => {
  const answers = {
    '/redirect': { status: 302, headers: { Location: '/elsewhere' }, body: '' },
    '/large': { body: 'x'.repeat(2000) },
    '/silent': new Promise(() => {}),
    '/drop': 'drop',
  };
  const server = await listen(({ url }) => answers[url] ?? { body: 'hello' });
  const client = new HttpClient([]);
  const get = (url, options = {}) =>
    client.send({ method: 'GET', url, urlFrom: 'operator', timeoutMs: 30_000, ...options });
  afterAll(() => Promise.all([client.close(), server.close()]));

  test("a stranger's URL does not reach loopback unless it is allowed", async () => {
    expect((await get(`${server.url}/refused`, { urlFrom: 'stranger' })).kind).toBe('not_sent');
    expect(server.requests.map(({ url }) => url)).not.toContain('/refused');

    const allowing = new HttpClient([parseRange('127.0.0.1')]);
    const byName = server.url.replace('127.0.0.1', 'localhost');
    expect((await allowing.send({ method: 'GET', url: byName, urlFrom: 'stranger', timeoutMs: 30_000 })).status).toBe(
      200,
    );
    await allowing.close();
  });

  test('a name is judged by the address that it resolves to', async () => {
    const resolved = await new Promise((resolve) => publicLookup([])('localhost', {}, resolve));
    expect(resolved.message).toMatch(/localhost is refused: .* \(loopback\)/);
  });

  test('it follows no redirect, and caps size and time', async () => {
    expect((await get(`${server.url}/redirect`)).status).toBe(302);
    expect((await get(`${server.url}/large`, { maxBytes: 1000 })).reason).toContain('larger than 1000');
    expect((await get(`${server.url}/silent`, { timeoutMs: 50 })).reason).toContain('no answer within');
  });

  test('only a failure to connect is certain', async () => {
    const gone = await listen(() => ({}));
    await gone.close();
    expect([(await get(gone.url)).kind, (await get(`${server.url}/drop`)).kind]).toEqual(['not_sent', 'unknown']);
  });
});

test('the gate names a counterparty as crowded while it has all the calls that it may', async () => {
  const [gate, answer] = [new Gate(), latch()];
  const crowdedAtRelief = [];
  gate.onRelief = () => crowdedAtRelief.push(gate.crowded());
  const call = () => gate.run('supplier:1', () => answer.opened, 'Acme');

  const calls = Array.from({ length: 7 }, call);
  expect(gate.crowded()).toEqual([]);
  calls.push(call(), call());
  expect(gate.crowded()).toEqual(['Acme']);

  answer.open('ok');
  expect(await Promise.all(calls)).toEqual(Array(9).fill('ok'));
  expect(crowdedAtRelief).toEqual([[]]);
});

test('the gate turns away calls to a silent counterparty, and no others', async () => {
  const [gate, silence] = [new Gate(), latch()];
  const calls = Array.from({ length: 12 }, () => gate.run('silent', () => silence.opened));

  expect(await Promise.all(calls.slice(8))).toEqual(Array(4).fill('busy'));
  expect(await Promise.all(Array.from({ length: 30 }, () => gate.run('prompt', async () => 'ok')))).toEqual(
    Array(30).fill('ok'),
  );

  silence.open('late');
  expect(await Promise.all(calls.slice(0, 8))).toEqual(Array(8).fill('late'));
  expect(await gate.run('silent', async () => 'ok')).toBe('ok');
});
