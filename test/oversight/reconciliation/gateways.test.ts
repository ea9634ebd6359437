import { expect, onTestFinished, test } from 'vitest';
import { GATEWAY_NAMES } from '../../../sandbox/types.js';
import { paymentOf } from '../../support/gateways.js';
import { linkHolder } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';
import { TRON, withGateways } from './gateway-support.js';
import { casesOf, reconcile, valuesOf } from './support.js';

const ELSEWHERE = 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t';

async function setUp() {
  const shop = await startSite();
  onTestFinished(() => shop.stop());
  return { shop, ...(await withGateways(shop)) };
}

const aspectsOf = (run, outcome?) => valuesOf(run, outcome).map(([reference, aspect]) => [reference, aspect]);

/** So that its own polls cannot get there before the reconciliation. */
/** Leaves nothing that could still act for them: no signal on its way, and no step under way. */
async function stopWorkflows(shop, ids) {
  await expect.poll(() => shop.db.selectFrom('outbox').select('key').execute()).toEqual([]);
  for (const id of ids) await shop.temporal.workflow.getHandle(id).terminate();
  await shop.stopWorker();
  await shop.startWorker();
}

test('honest trade through every gateway matches, and checking it moves nothing', async () => {
  const { shop, open } = await setUp();
  const channels = await Promise.all(GATEWAY_NAMES.map(open));
  await reconcile(shop);

  await Promise.all(
    channels.map(async (channel) => {
      await channel.paidPayment();
      if (channel.gateway !== '1bitpay') await channel.startPayment();
      if (!channel.paysOut) return;
      await channel.endedPayout();
      if (channel.gateway !== '1bitpay') await channel.startPayout();
      if (channel.gateway !== 'uugate') await channel.endedPayout('failed');
    }),
  );
  const writes = async () =>
    (await Promise.all(channels.map(({ standIn }) => standIn.calls())))
      .flat()
      .filter(({ operation }) => ['create', 'payout', 'close', 'sign', 'collect'].includes(operation));
  const before = await writes();

  const run = await reconcile(shop);
  expect(run).toMatchObject({ findings: [], matched: run.total });
  const totalOf = (wanted) => run.parts.reduce((sum, { scope, total }) => sum + (scope === wanted ? total : 0), 0);
  expect(['payments', 'payouts', 'gateway_balance'].map(totalOf)).toEqual([17, 10, 2]);
  expect(await writes()).toEqual(before);
  expect(await casesOf(shop)).toEqual([]);
});

test('each kind of discrepancy at a gateway is found, gets one case, and is closed when gone', async () => {
  const { shop, open } = await setUp();
  const [uugate, tetheru, protocol] = await Promise.all(['uugate', 'tetheru', 'payprotocol'].map(open));
  const [unpaid, less, coin, fee, reversed, more, revived, moved, dearer] = await Promise.all([
    uugate.paidPayment(),
    uugate.paidPayment(),
    protocol.paidPayment(),
    tetheru.paidPayment(),
    tetheru.endedPayout(),
    tetheru.endedPayout(),
    tetheru.endedPayout('failed'),
    protocol.endedPayout(),
    protocol.paidRefund(),
  ]);
  expect(await reconcile(shop)).toMatchObject({ discrepant: 0 });

  // Each is a channel, a record, its field, the planted value and the true one. TetherU states fees only in webhooks.
  const plants = [
    [uugate, { payment: unpaid.reference }, 'state', 'expired', 'paid'],
    [uugate, { payment: less.reference }, 'received', '9', '10'],
    [protocol, { payment: coin.reference }, 'currency', 'USDC', 'USDT'],
    [tetheru, { payment: fee.reference }, 'fee', '0.5', '0.1003'],
    [tetheru, { transfer: reversed.reference }, 'state', 'failed', 'paid'],
    [tetheru, { transfer: more.reference }, 'amount', '11', '10'],
    [tetheru, { transfer: revived.reference }, 'state', 'paid', 'failed'],
    [protocol, { transfer: moved.reference }, 'address', ELSEWHERE, TRON],
    [protocol, { transfer: dearer.transfer }, 'fee', '2', '1'],
  ];
  for (const [{ standIn }, record, field, planted] of plants)
    await standIn.plant({ ...record, set: { [field]: planted } });
  await tetheru.standIn.sendWebhook(fee.reference);
  await uugate.standIn.plant({ balance: '10005', merchant: uugate.merchant });

  const run = await reconcile(shop);
  const amount = (wanted) => expect.toSatisfy((text) => Number.parseFloat(text) === wanted);
  const expected = [
    [unpaid.reference, 'status', 'paid', expect.stringMatching(/^expired/)],
    [less.reference, 'amount', amount(10), amount(9)],
    [coin.reference, 'currency', 'USDT', 'USDC'],
    [fee.reference, 'fee', amount(0.1003), amount(0.5)],
    [reversed.reference, 'status', 'paid', 'failed (PAY_FAILED)'],
    [more.reference, 'amount', amount(10), amount(11)],
    [revived.reference, 'status', 'failed', 'paid (SUCCESS)'],
    [moved.reference, 'address', TRON, ELSEWHERE],
    [dearer.reference, 'fee', amount(1), amount(2)],
    [`channel:${uugate.id}`, 'balance', '10020.00 USDT', '10005.00 USDT'],
  ];
  expect(valuesOf(run)).toEqual(expected.sort(([a], [b]) => (a < b ? -1 : 1)));
  expect(await casesOf(shop)).toHaveLength(10);
  expect(await reconcile(shop)).toMatchObject({ discrepant: 10, new_cases: 0 });
  expect(await reconcile(shop, { channel_id: protocol.id })).toMatchObject({ total: 4, discrepant: 3 });

  for (const [{ standIn }, record, field, , honest] of plants)
    await standIn.plant({ ...record, set: { [field]: honest } });
  await uugate.standIn.plant({ balance: '10020', merchant: uugate.merchant });

  // A signed webhook cannot be taken back, so the fee that it stated stays.
  await reconcile(shop);
  expect((await casesOf(shop)).map(({ subject }) => subject)).toEqual([`${fee.reference}/fee`]);
  await shop.expectCleanBooks();
});

test('what a gateway has forgotten is a discrepancy, and what it fails to answer is unchecked', async () => {
  const { shop, open } = await setUp();
  const channel = await open('tetheru');
  const { standIn } = channel;
  const [lostIn, lostOut, mute, muteOut] = await Promise.all([
    channel.paidPayment(),
    channel.endedPayout(),
    channel.paidPayment(),
    channel.endedPayout(),
  ]);
  for (const { reference } of [lostIn, lostOut]) await standIn.plant({ forget: reference });
  await standIn.misbehave({
    replies: [
      { operation: 'query', fault: 'html', reference: mute.reference },
      { operation: 'queryPayout', fault: 'error500', reference: muteOut.reference },
      { operation: 'balance', fault: 'drop' },
    ],
  });

  const run = await reconcile(shop, { channel_id: channel.id });
  expect(run).toMatchObject({ total: 5, matched: 0, discrepant: 2, unchecked: 3 });
  expect(valuesOf(run)).toEqual(
    [lostIn, lostOut].map(({ reference }) => [reference, 'record', 'paid', 'not found']).sort(),
  );

  await shop.admin.put('/settings/reconciliation', { skip_balance_of_channels: [channel.id] });
  const { findings } = await reconcile(shop, { channel_id: channel.id, to: '2020-01-01T00:00:00Z' });
  expect(findings).toMatchObject([
    { aspect: 'balance', outcome: 'unchecked', note: expect.stringContaining('settings') },
  ]);
});

test('missed payments and payout results are healed by their own workflows', async () => {
  const { shop, open, payoutWhen } = await setUp();
  const channel = await open('uugate');
  const other = await open('tetheru');
  await reconcile(shop);
  const [missed, risky, paid, failed] = await Promise.all([
    channel.startPayment(),
    channel.startPayment(),
    channel.startPayout(),
    other.startPayout(),
  ]);
  await stopWorkflows(shop, [
    ...[missed, risky].map(({ reference }) => `payment-${reference}`),
    ...[paid, failed].map(({ reference }) => `payout-${reference}`),
  ]);

  for (const { standIn } of [channel, other]) await standIn.misbehave({ dropWebhooks: true });
  await channel.standIn.pay(missed.reference);
  await channel.standIn.pay(risky.reference, { rawStatus: '付款风险' });
  await channel.standIn.finishPayout(paid.reference);
  await other.standIn.finishPayout(failed.reference, 'failed');

  const run = await reconcile(shop);
  expect(aspectsOf(run, 'healed')).toEqual([missed, paid, failed].map(({ reference }) => [reference, 'status']).sort());
  expect(JSON.stringify(await linkHolder(shop, missed.order).read())).toContain('CARD-');
  await Promise.all([payoutWhen(paid, 'paid'), payoutWhen(failed, 'failed')]);
  expect(await channel.standIn.transfers()).toHaveLength(1);

  // Doubtful money is not credited: its workflow opens the one case.
  expect(valuesOf(run)).toEqual([[risky.reference, 'status', 'review', 'review (付款风险)']]);
  const { case_id } = run.findings.find(({ outcome }) => outcome === 'discrepancy');
  expect(await casesOf(shop, 'status=all')).toMatchObject([{ id: case_id, kind: 'payment_review' }]);
  await shop.expectCleanBooks();
});

test('a gateway with no query call has its silent payments and payouts listed as unchecked', async () => {
  const { shop, open } = await setUp();
  const channel = await open('1bitpay');
  await channel.paidPayment();
  const [payment, payout] = await Promise.all([channel.startPayment(), channel.startPayout()]);
  await channel.standIn.pay(payment.reference, { webhook: false });

  const run = await reconcile(shop, { channel_id: channel.id });
  expect(run).toMatchObject({ total: 3, matched: 1, unchecked: 2 });
  expect(aspectsOf(run, 'unchecked')).toEqual([payment, payout].map(({ reference }) => [reference, 'outcome']).sort());
  expect(run.findings[0].note).toContain("gateway's console");

  await channel.standIn.sendWebhook(payment.reference);
  await eventually(async () => expect((await paymentOf(shop, payment)).status).toBe('paid'));
  expect(await reconcile(shop, { channel_id: channel.id })).toMatchObject({ matched: 2, unchecked: 1 });
});
