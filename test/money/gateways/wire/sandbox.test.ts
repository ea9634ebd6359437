import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { gatewayNamed } from '../../../../activities/money/gateways/index.js';
import { connectSandbox, GATEWAY_NAMES, startSandbox } from '../../../../sandbox/index.js';
import { isLoopbackUrl } from '../../../../sandbox/loopback.js';
import { runCommand, scratchFolder, startCommand } from '../../../cli/command.js';
import { listen } from '../../../support/http.js';
import { okValue, paymentOrder, payoutOrder, useSandbox } from './support.js';

const bench = useSandbox();
const connect = (name, settings) => gatewayNamed(name).connect(settings, { http: bench.http, now: () => new Date() });

test('only the text of a loopback URL passes for one', () => {
  const loopback = ['http://127.0.0.1:8080/x', 'https://localhost/', 'http://[::1]:1', 'http://127.8.9.1'];
  const others = [
    'http://127.0.0.1.example.com',
    'http://localhost@example.com',
    'http://10.0.0.1',
    'ftp://localhost',
    '',
  ];
  expect([...loopback, ...others].filter(isLoopbackUrl)).toEqual(loopback);
});

test('a webhook follows no redirect', async () => {
  const { create, standIn } = await bench.channel('tetheru');
  const shop = await listen(() => ({ status: 307, headers: { Location: '/again' }, body: '' }));
  onTestFinished(shop.close);
  expect(await standIn.pay((await create({ webhookUrl: shop.url })).reference)).toMatchObject([
    { status: 307, acknowledged: false },
  ]);
  expect(shop.requests).toHaveLength(1);
});

test('the controls work alike over HTTP, and name what is wrong with their input', async () => {
  const { create, standIn } = await bench.channel('uugate');
  const remote = connectSandbox(bench.sandbox.url).gateway('uugate');
  const payment = await create();
  expect(await remote.pay(payment.reference, undefined)).toMatchObject([{ acknowledged: true }]);
  expect(await remote.payments()).toEqual(await standIn.payments());

  for (const controls of [standIn, remote]) {
    await expect(controls.pay('NOTHING')).rejects.toThrow('not found: NOTHING');
    await expect(controls.pay(payment.reference, { amount: 1.5 })).rejects.toThrow('amount');
    await expect(controls.misbehave({ dropWebhook: true })).rejects.toThrow('dropWebhook');
  }
});

test('a page from elsewhere cannot drive it', async () => {
  const post = (Origin) => fetch(`${bench.sandbox.url}/control/uugate/behave`, { method: 'POST', headers: { Origin } });
  expect([(await post('https://example.com')).status, (await post(bench.sandbox.url)).status]).toEqual([403, 200]);
});

test('a delayed reply comes after the gateway has acted', async () => {
  const { client, payout, standIn, transfersOf } = await bench.channel('uugate');
  const order = payout();
  await standIn.misbehave({ replies: [{ operation: 'payout', fault: 'delay', delayMs: 50, merchant: 'default' }] });
  okValue(await client.payouts.submit(order));
  expect(await transfersOf(order.reference)).toHaveLength(1);
  expect((await standIn.calls()).at(-1)).toEqual({
    operation: 'payout',
    merchant: 'default',
    reference: order.reference,
  });
});

test("planted discrepancies show in queries, and one merchant does not see another's orders", async () => {
  const { client, create, standIn } = await bench.channel('uugate');
  const payment = await create();
  expect((await (await bench.channel('uugate', {}, { merchant: 'other' })).client.queryPayment(payment)).kind).toBe(
    'not_found',
  );
  await standIn.plant({ payment: payment.reference, set: { state: 'paid', received: '7' } });
  expect((await payment.query()).received.amount).toBe('7.0000');
  await standIn.plant({ forget: payment.reference });
  expect((await client.queryPayment(payment)).kind).toBe('not_found');
});

test('the cashier shows text as text, and its button pays', async () => {
  const { create } = await bench.channel('payprotocol');
  const payment = await create({ description: '<script>"x"</script>', returnUrl: 'javascript:alert(1)' });
  const page = await (await fetch(payment.checkout.url)).text();
  expect(page).toContain('&#60;script&#62;&#34;x&#34;');
  expect(page).not.toMatch(/<script|javascript:/);

  const press = (amount) =>
    fetch(payment.checkout.url, { method: 'POST', body: new URLSearchParams({ action: 'pay', amount }) });
  expect((await press('ten')).status).toBe(400);
  expect(await (await press('10.5')).text()).toContain('已支付');
  expect((await payment.query()).state).toBe('paid');
});

test('with a folder it carries on after a restart, and says so if the folder is damaged', async () => {
  const folder = scratchFolder();
  const first = await startSandbox({ folder });
  const client = connect('uugate', (await first.gateway('uugate').merchant()).settings);
  const [payment, payout] = [paymentOrder(), payoutOrder()];
  okValue(await client.createPayment(payment));
  okValue(await client.payouts.submit(payout));
  await first.close();

  const second = await startSandbox({ folder, finishPayoutsAfterMs: 0 });
  await second.gateway('uugate').pay(payment.reference);
  await expect.poll(async () => (await client.queryPayment(payment)).value?.state).toBe('paid');
  await expect.poll(async () => (await client.payouts.query(payout)).value?.state).toBe('paid');
  await second.close();

  writeFileSync(join(folder, 'uugate.json'), '{');
  await expect(startSandbox({ folder })).rejects.toThrow('uugate.json');
});

test('`waystation sandbox` prints settings that work', async () => {
  const cwd = scratchFolder();
  const command = startCommand(['sandbox'], { cwd });
  await command.waitFor(/"gateway":"epusdt".*\n/);
  await command.waitFor(/The sandbox is running/);
  const printed = command.output.match(/^\{.*$/gm).map((line) => JSON.parse(line));
  expect(printed.map(({ gateway }) => gateway)).toEqual(GATEWAY_NAMES);
  for (const { gateway, settings } of printed) okValue(await connect(gateway, settings).createPayment(paymentOrder()));

  expect(await command.signal('SIGINT')).toMatchObject({ code: 0 });
  expect(await runCommand(['sandbox', '--port', 'x'], { cwd })).toMatchObject({
    code: 1,
    output: expect.stringContaining('0 to 65535'),
  });
});
