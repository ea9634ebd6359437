import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { LABELERS, labelWorkflow } from '../../activities/oversight/overview/workflow-labels.js';
import { sweepNow } from '../../activities/platform/outbox/schedules.js';
import * as workflows from '../../workflows/index.js';
import { startPayoutSite } from '../money/payouts/support.js';
import { refusal, resellFromFake } from '../support/fake-supplier.js';
import { textOfHistory } from '../support/history.js';
import { listen } from '../support/http.js';
import { addPeer } from '../support/peer.js';
import { latch, procurementWhen, wake } from '../support/procurement.js';
import { eventually } from '../support/site.js';

let shop;
beforeAll(async () => {
  shop = await startPayoutSite();
  await shop.admin.put('/settings/payouts', { approval_above: '100.00' });
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

const handleOf = (workflowId) => shop.temporal.workflow.getHandle(workflowId);

/** The heading, and the label of the timer that the workflow is sleeping on. */
function shownFor(workflowId) {
  return eventually(async () => {
    const { events } = await handleOf(workflowId).fetchHistory();
    const timer = events.findLast((event) => event.timerStartedEventAttributes);
    const described = await handleOf(workflowId).describe();
    return {
      summary: await described.staticSummary(),
      details: await described.staticDetails(),
      wait: JSON.parse(textOfHistory(timer.userMetadata.summary.data)),
    };
  });
}

describe('what it shows', () => {
  test('every kind of workflow has a label', () => {
    expect(Object.keys(LABELERS).sort()).toEqual(Object.keys(workflows).sort());
  });

  test("a failed purchase says what, for whom, from whom and why, and a supplier's words stay text", async () => {
    const [peer, supplier] = [await addPeer(shop), await resellFromFake(shop, { name: '[A](//a.test)' })];
    onTestFinished(supplier.close);
    const { status, body } = refusal(409, 'insufficient_stock');
    supplier.on.create = () => ({ status, body: { ...body, error_message: '![没货](x)"'.repeat(100) } });

    const { id, line_no } = await procurementWhen(shop, await peer.buy(supplier.skuId), 'exception');
    const { summary, details, wait } = await shownFor(`procurement-${line_no}`);

    expect(summary).toBe(`Buy 1 × Goods for buyer ${peer.id}, from \\[A\\](//a.test)`);
    expect(details).toBe(`[Open in the console](${shop.url}/admin/procurements/${id})`);
    expect(wait).toMatch(/^An operator must retry or cancel\..*insufficient_stock.*\\!\\\[没货.*…$/);
    expect(Buffer.byteLength(JSON.stringify(wait))).toBeLessThan(350);
  });

  test('a payout and a payment name their money and channel, and link to the console', async () => {
    const [channel, buyer] = [await shop.addChannel('tetheru'), await shop.addBuyer()];
    const payout = await buyer.withdraw(channel, { amount: '140.00' });
    const { id, reference } = await shop.topUpThrough(channel, buyer, '72.00');

    expect(await shownFor(`payout-${payout.reference}`)).toEqual({
      summary: expect.stringMatching(new RegExp(`^Pay out 20\\.0* USDT for buyer ${buyer.id}, through \\w`)),
      details: `[Open in the console](${shop.url}/admin/payouts/${payout.id})`,
      wait: 'The money is held. An operator must approve or reject the payout',
    });
    expect(await labelWorkflow(shop.site, 'payment', reference)).toEqual({
      staticSummary: expect.stringMatching(new RegExp(`^Take [\\d.]+ USDT from buyer ${buyer.id} for their wallet`)),
      staticDetails: `[Open in the console](${shop.url}/admin/payments/${id})`,
    });
  });
});

const BUTTONS = {
  Cancel: (workflowId) => handleOf(workflowId).cancel(),
  Terminate: (workflowId) => handleOf(workflowId).terminate(),
  async Reset(workflowId) {
    // The UI offers each finished workflow task, and the first repeats the most.
    const { eventId } = await eventually(async () => {
      const { events } = await handleOf(workflowId).fetchHistory();
      return { eventId: events.find((event) => event.workflowTaskCompletedEventAttributes).eventId };
    });
    await shop.temporal.workflowService.resetWorkflowExecution({
      namespace: shop.temporal.options.namespace,
      workflowExecution: { workflowId },
      workflowTaskFinishEventId: eventId,
      reason: 'An operator pressed it',
      requestId: randomUUID(),
    });
  },
};

/** Runs the sweep as its schedule would, until `check` passes. */
function sweptUntil(check) {
  return eventually(async () => {
    await sweepNow(shop.db);
    return eventually(check, 2000);
  });
}

describe.each(Object.entries(BUTTONS))('pressing %s', (button, press) => {
  test.each(['sent', 'accepted'])('on a purchase that is %s buys once and delivers once', async (moment) => {
    const [peer, supplier, answer] = [await addPeer(shop), await resellFromFake(shop, { callback_url: '' }), latch()];
    const receiver = await listen(() => ({ body: { ok: true } }));
    onTestFinished(() => Promise.all([supplier.close(), receiver.close()]));
    const create = supplier.on.create;
    supplier.on.create = (request) => answer.opened.then(() => create(request));

    const order = await peer.buy(supplier.skuId, { callback_url: receiver.url });
    const workflowId = `procurement-${order.order_no}-01`;
    await expect.poll(supplier.creates).toHaveLength(1);

    if (moment === 'sent') await press(workflowId);
    answer.open();
    await procurementWhen(shop, order, 'accepted');
    if (moment === 'accepted') await press(workflowId);
    const card = supplier.deliver(supplier.orders[0]);

    // That run may have found the first request's lease, and would sit it out.
    if (button === 'Reset' && moment === 'sent') await wake(shop, order);

    await sweptUntil(() => expect(receiver.requests.map(({ json }) => json.fulfillment.payload)).toEqual([card]));
    expect([supplier.creates().length, await peer.balance()]).toEqual([1, '990.00']);
  });

  test.each(['awaiting_approval', 'accepted'])('on a payout that is %s sends it once', async (status) => {
    const [channel, buyer] = [await shop.addChannel('tetheru'), await shop.addBuyer()];
    await channel.standIn.misbehave({ dropWebhooks: true });
    const payout = await buyer.withdraw(channel, { amount: '140.00' });
    const approve = () => shop.admin.post(`/payouts/${payout.id}/approve`);

    if (status === 'accepted') await approve();
    await shop.stageOf(payout, status);
    await press(`payout-${payout.reference}`);
    if (status !== 'accepted') await approve();

    await sweptUntil(() => shop.when(payout, 'accepted', 0));
    await channel.standIn.finishPayout(payout.reference);
    await sweptUntil(() => shop.when(payout, 'paid', 0));

    const calls = await channel.standIn.calls();
    expect(calls.filter((call) => call.operation === 'payout' && call.reference === payout.reference)).toHaveLength(1);
    expect(await buyer.balance()).toBe('860.00');
  });
});

test('resetting a purchase or a payout that has ended repeats nothing', async () => {
  const [channel, buyer] = [await shop.addChannel('tetheru'), await shop.addBuyer()];
  const payout = await shop.when(await buyer.withdraw(channel), 'accepted');
  await channel.standIn.finishPayout(payout.reference);

  const [peer, supplier] = [await addPeer(shop), await resellFromFake(shop)];
  onTestFinished(supplier.close);
  const { line_no } = await procurementWhen(shop, await peer.buy(supplier.skuId), 'accepted');
  supplier.deliver(supplier.orders[0]);
  await supplier.callBack(supplier.orders[0]);

  for (const workflowId of [`payout-${payout.reference}`, `procurement-${line_no}`]) {
    const result = await handleOf(workflowId).result();
    await BUTTONS.Reset(workflowId);
    expect(await handleOf(workflowId).result()).toBe(result);
  }
  expect([(await channel.transfersOf(payout)).length, await buyer.balance()]).toEqual([1, '930.00']);
  expect([supplier.creates().length, await peer.balance()]).toEqual([1, '990.00']);
});
