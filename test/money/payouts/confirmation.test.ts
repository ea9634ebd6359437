import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { jsonClient } from '../../support/http.js';
import { eventually } from '../../support/site.js';
import { startPayoutSite, TRON } from './support.js';

let shop;
let channel;

beforeAll(async () => {
  shop = await startPayoutSite();
  await shop.admin.put('/settings/payouts', { approval_above: '100.00' });
  channel = await shop.addChannel('tetheru');
});
afterAll(() => shop.stop());
afterEach(async () => {
  await channel.standIn.behave();
  await shop.expectCleanBooks();
});

async function signalsTo({ reference }) {
  const { events } = await shop.temporal.workflow.getHandle(`payout-${reference}`).fetchHistory();
  return events.map((event) => event.workflowExecutionSignaledEventAttributes?.signalName);
}

test('a matching payout is confirmed, and its history shows it', async () => {
  const payout = await shop.when(await shop.admin.post('/payouts', channel.request()), 'accepted');

  const confirmation = await channel.confirmationOf(payout);
  expect(JSON.parse(confirmation.body).code).toBe(10000);
  expect(payout.events.map(({ kind }) => kind)).toEqual([
    'requested',
    'approved',
    'submitting',
    'confirmed',
    'accepted',
  ]);
  await expect.poll(() => signalsTo(payout)).toContain('confirmationApproved');

  // The same question again is too late.
  const question = { orderId: payout.reference, amount: '10.0000', address: TRON };
  expect((await jsonClient(confirmation.url).post('', question)).code).toBe(10001);
  expect(await shop.casesOf(payout)).toEqual([]);
});

test.each([
  [{ amount: '10.0001' }, { asked_amount: '10.0001' }],
  [{ address: TRON.toLowerCase() }, { asked_address: TRON.toLowerCase() }],
  [{ reference: 'PO000000000000000000' }, { asked_reference: 'PO000000000000000000' }],
])('a question tampered with as %j is refused, with a case', async (tamperConfirmation, details) => {
  await channel.standIn.misbehave({ tamperConfirmation });
  const buyer = await shop.addBuyer();
  const payout = await shop.when(await buyer.withdraw(channel), 'unknown');

  expect(JSON.parse((await channel.confirmationOf(payout)).body).code).toBe(10001);
  expect(await channel.transfersOf(payout)).toEqual([]);
  expect(await shop.casesOf(payout)).toMatchObject([{ kind: 'payout_tampered', details }]);
  expect(await buyer.balance()).toBe('930.00');
  await expect.poll(() => signalsTo(payout)).toContain('confirmationRefused');
});

test('while a payout is being submitted, only its own URL confirms it, from any origin', async () => {
  const other = await shop.addChannel('tetheru');
  await channel.standIn.misbehave({ replies: [{ operation: 'payout', fault: 'hang' }] });
  const payout = await shop.admin.post('/payouts', channel.request());
  const { url } = await eventually(() => channel.confirmationOf(payout));
  const question = { orderId: payout.reference, amount: 10, address: TRON };
  const ask = (at, body = question) => jsonClient(at).send('POST', '', body);

  const answer = await ask(url);
  expect([answer.body.code, answer.headers.get('access-control-allow-origin')]).toEqual([10000, '*']);
  expect((await ask(url.replace(/\w{64}$/, '0'.repeat(64)))).body.code).toBe(10001);
  expect((await ask(url.replace(`/${channel.id}/`, `/${other.id}/`))).body.code).toBe(10001);
  for (const junk of [
    '',
    '{',
    '[]',
    JSON.stringify({ ...question, amount: 'ten' }),
    JSON.stringify({ ...question, address: '\0' }),
  ]) {
    expect((await ask(url, junk)).body.code).toBe(10001);
  }

  const preflight = await jsonClient(url).send('OPTIONS', '', undefined, { Origin: 'https://gateway.example' });
  expect([preflight.status, preflight.headers.get('access-control-allow-methods')]).toEqual([204, 'POST, OPTIONS']);
});

test('status 3 is still in progress', async () => {
  const payout = await shop.when(await shop.admin.post('/payouts', channel.request()), 'accepted');
  await channel.standIn.sendWebhook(payout.reference, { rawStatus: '3' });
  expect((await shop.admin.get(`/payouts/${payout.id}`)).events.at(-1).detail).toBe('pending (status 3)');

  await channel.standIn.finishPayout(payout.reference);
  await shop.when(payout, 'paid');
  expect(await shop.casesOf(payout)).toEqual([]);
});
