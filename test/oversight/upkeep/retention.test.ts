import { expect, onTestFinished, test } from 'vitest';
import { checkPayment } from '../../../activities/money/payments/check.js';
import { BATCH_ROWS, pruneBatch } from '../../../activities/oversight/retention/prune.js';
import { startSandbox } from '../../../sandbox/index.js';
import { addChannel, attemptOn, paymentOf } from '../../support/gateways.js';
import { addCardProduct } from '../../support/goods.js';
import { expectDiscreetHistory } from '../../support/history.js';
import { addPeer } from '../../support/peer.js';
import { addMember } from '../../support/shoppers.js';
import { eventually, startSite } from '../../support/site.js';

const ago = (days) => `now() - interval '${days} days'`;

async function siteWithOrder(options = {}) {
  const shop = await startSite({ worker: false, ...options });
  onTestFinished(shop.stop);
  const { order_id } = await (await addPeer(shop)).buy((await addCardProduct(shop)).skuId);
  const run = (text) => shop.site.pool.query(text);

  return {
    shop,
    run,
    column: async (text) => (await run(`${text} order by 1`)).rows.map((row) => Object.values(row)[0]),
    addEvents: (count, outcome, days) =>
      run(`insert into order_events (order_id, kind, outcome, detail, created_at)
        select ${order_id}, 'callback_out', '${outcome}', '${outcome} ${days}', ${ago(days)} from generate_series(1, ${count})`),
  };
}

test('the outbox loses only old repeats, and never the last copy of a message', async () => {
  const { shop, run, column } = await siteWithOrder();
  await run(`insert into outbox (workflow, key, signal, last_error, created_at) values
    ('a', '1', null, 'repeated start', ${ago(3)}), ('a', '1', 'x', 'repeated signal', ${ago(3)}),
    ('a', '1', 'y', 'other signal', ${ago(3)}), ('a', '2', 'x', 'other key', ${ago(3)}), ('b', '1', 'x', 'other workflow', ${ago(3)}),
    ('a', '1', null, 'last start', ${ago(2)}), ('a', '1', 'x', 'fresh', now()), ('a', '1', 'x', 'fresh too', now())`);

  await pruneBatch(shop.site);

  expect(await column('select last_error from outbox')).toEqual([
    'fresh',
    'fresh too',
    'last start',
    'other key',
    'other signal',
    'other workflow',
  ]);
});

test('a webhook stays while its payment or a case may need it, and a check without it changes nothing', async () => {
  const { shop, run, column } = await siteWithOrder({ worker: true });
  const sandbox = await startSandbox();
  onTestFinished(() => sandbox.close());
  // This gateway has no query call, so its stored webhooks are all that a check can read.
  const channel = await addChannel(shop, sandbox, '1bitpay');
  const buyer = await addMember(shop, { balance: '0' });
  const topUp = () => buyer.post('/top-ups', attemptOn(channel, { amount: '700.00' }));
  const [paid, waiting] = [await topUp(), await topUp()];
  await eventually(() => channel.standIn.pay(paid.reference));
  await expect
    .poll(() => column('select reference from payments where ended_at is not null'))
    .toEqual([paid.reference]);

  await run(`
    update webhooks set reason = 'settled', created_at = ${ago(91)};
    insert into webhooks (channel_id, status, digest, sealed_body, reason, reference, payment_id, created_at)
    select ${channel.id}, 'accepted', reason::bytea, '', reason, reference, payment_id, created_at from (values
      ('watched', null, ${(await paymentOf(shop, waiting)).id}, ${ago(91)}), ('stray', 'S1', null, ${ago(91)}),
      ('dismissed', 'S2', null, ${ago(91)}), ('recent', 'S3', null, ${ago(89)})
    ) as given (reason, reference, payment_id, created_at);
    insert into cases (kind, subject, reason, reason_zh, status) values
      ('stray_payment', '${channel.id}:S1', '', '', 'open'), ('stray_payment', '${channel.id}:S2', '', '', 'closed')`);
  expect(await column('select reason from webhooks')).toContain('settled');

  await pruneBatch(shop.site);

  expect(await column('select reason from webhooks')).toEqual(['recent', 'stray', 'watched']);
  await checkPayment(shop.site, paid.reference);
  expect(await paymentOf(shop, paid)).toMatchObject({ status: 'paid' });
  expect(await buyer.balance()).toBe('700.00');
  await shop.expectCleanBooks();
});

test('expired sign-ins go, and live ones and tokens with no expiry stay', async () => {
  const { shop, run, column } = await siteWithOrder();
  const member = await addMember(shop);
  await run(`
    insert into buyer_sessions values ('old', ${member.id}, ${ago(8)});
    insert into throttles values ('old', 9001, ${ago(8)}), ('live', 9002, ${ago(-1)});
    insert into operator_tokens (operator_id, kind, name, token_hash, address, expires_at) values
      (1, 'session', 'old', 'a', '', ${ago(8)}), (1, 'session', 'lately', 'b', '', ${ago(6)}), (1, 'api', 'for ever', 'c', '', null)`);

  await pruneBatch(shop.site);

  expect(await column('select expires_at > now() from buyer_sessions')).toEqual([true]);
  expect(await column('select attempts from throttles where attempts > 9000')).toEqual([9002]);
  expect(await column('select name from operator_tokens')).toEqual(['for ever', 'lately']);
});

test('alerts go once their case is long closed, and the case stays', async () => {
  const { shop, run, column } = await siteWithOrder();
  await run(`
    insert into alert_destinations (name, language, is_enabled, sealed_target) values ('d', 'en', false, '');
    insert into cases (kind, subject, reason, reason_zh, status, closed_at) values
      ('k', 'old', '', '', 'closed', ${ago(91)}), ('k', 'pending', '', '', 'closed', ${ago(91)}),
      ('k', 'lately', '', '', 'closed', ${ago(89)}), ('k', 'open', '', '', 'open', null);
    insert into alerts (case_id, destination_id, status, last_error)
    select id, 1, case subject when 'pending' then 'pending' else 'sent' end, subject from cases`);

  await pruneBatch(shop.site);

  expect(await column('select last_error from alerts')).toEqual(['lately', 'open', 'pending']);
  expect(await column('select subject from cases')).toHaveLength(4);
});

test('the settings decide, null keeps for ever, and a bad one is refused', async () => {
  const { shop, column, addEvents } = await siteWithOrder();
  for (const days of [5, 40, 400]) await addEvents(1, 'failed', days);
  await addEvents(1, 'acknowledged', 400);
  const leftWith = async (failed_callback_days) => {
    await shop.admin.put('/settings/retention', { failed_callback_days });
    await pruneBatch(shop.site);
    return column('select detail from order_events');
  };

  expect(await leftWith(null)).toHaveLength(4);
  expect(await leftWith(30)).toEqual(['acknowledged 400', 'failed 5']);

  for (const bad of [{ webhook_days: 0 }, { webhook_day: 30 }]) {
    const { status, body } = await shop.admin.send('PUT', '/settings/retention', bad);
    expect([status, JSON.stringify(body)]).toEqual([400, expect.stringContaining('webhook_day')]);
  }
  expect(await shop.admin.get('/settings/retention')).toMatchObject({ failed_callback_days: 30, webhook_days: 90 });
});

test('a batch is bounded, and the schedule works through a backlog', async () => {
  const { shop, column, addEvents } = await siteWithOrder({ schedules: true });
  await addEvents(2 * BATCH_ROWS + 5, 'failed', 100);

  expect(await pruneBatch(shop.site)).toMatchObject({ deleted: { order_events: BATCH_ROWS }, hasMore: true });

  await shop.startWorker();
  const schedule = shop.temporal.schedule.getHandle('waystation-retention');
  await eventually(() => schedule.trigger());
  const { workflowId } = await eventually(
    async () => (await schedule.describe()).info.recentActions[0].action.workflow,
  );

  expect(await shop.temporal.workflow.getHandle(workflowId).result()).toMatchObject({ order_events: BATCH_ROWS + 5 });
  expect(await column('select id from order_events')).toEqual([]);
  await expectDiscreetHistory(shop, workflowId, ['CARD-'], 'retention-backlog');
  await shop.expectCleanBooks();
});
