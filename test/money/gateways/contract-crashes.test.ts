import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { ROOT, startCommand } from '../../cli/command.js';
import { eventually } from '../../support/site.js';
import { except, GATEWAYS, usePaymentSite } from './support.js';

const world = usePaymentSite({ worker: false });

function startWorker() {
  const worker = startCommand(['worker'], { cwd: ROOT, env: world.shop.env });
  return {
    async kill() {
      await worker.signal('SIGKILL');
      await worker.ended;
    },
  };
}

const forEach = (items, act) => Promise.all(items.map(act));

async function ordersThrough(gateways) {
  return forEach(gateways, async (gateway) => {
    const channel = await world.channel(gateway);
    return { channel, ...(await world.order(channel)) };
  });
}

const callsAbout = async ({ channel }, operation) =>
  (await channel.standIn.calls()).filter((call) => call.operation === operation && call.merchant === channel.merchant);

async function expectOneCreditEach(orders) {
  for (const { delivered, channel, payment } of orders) {
    expect(await delivered()).toMatchObject({ guest_credit: '0.00' });
    const opened = (await channel.standIn.payments()).filter(({ reference }) => reference === payment.reference);
    expect(opened).toHaveLength(1);
  }
}

test('killed before the create call, and again while waiting for the buyer', async () => {
  const orders = await ordersThrough(GATEWAYS);
  const worker = startWorker();
  await forEach(orders, ({ payment }) => payment.when('waiting'));
  await worker.kill();

  const answers = await forEach(orders, ({ payment }) => payment.pay());
  expect(answers.flat().map(({ acknowledged }) => acknowledged)).toEqual(Array(GATEWAYS.length).fill(true));
  startWorker();
  await expectOneCreditEach(orders);
});

test('killed during the create call', async () => {
  const orders = await ordersThrough(GATEWAYS);
  await forEach(orders, ({ channel }) =>
    channel.standIn.misbehave({ replies: [{ operation: 'create', fault: 'hang', times: 1 }] }),
  );
  const worker = startWorker();
  await forEach(orders, (order) => eventually(async () => expect(await callsAbout(order, 'create')).toHaveLength(1)));
  await worker.kill();

  startWorker();
  await forEach(orders, async ({ payment, attempt }) => {
    await payment.when('failed');
    await (await attempt()).pay();
  });
  await expectOneCreditEach(orders);
});

test('killed during the query', async () => {
  const orders = await ordersThrough(except('1bitpay'));
  await forEach(orders, ({ channel }) =>
    channel.standIn.misbehave({ replies: [{ operation: 'query', fault: 'hang', merchant: channel.merchant }] }),
  );
  const worker = startWorker();
  await forEach(orders, ({ payment }) => payment.pay());
  await forEach(orders, (order) => eventually(async () => expect(await callsAbout(order, 'query')).not.toEqual([])));
  await worker.kill();

  await forEach(orders, ({ channel }) => channel.standIn.behave());
  startWorker();
  await expectOneCreditEach(orders);
});

test('killed halfway through the credit, and again after it', async () => {
  const orders = await ordersThrough(GATEWAYS);
  const first = startWorker();
  await forEach(orders, ({ payment }) => payment.when('waiting'));

  // The credit has written its transfer, and waits for the wallet.
  const holder = await world.shop.site.pool.connect();
  await holder.query('begin; lock table wallets in exclusive mode');
  await forEach(orders, ({ payment }) => payment.pay());
  await eventually(async () => {
    const blocked = sql`select from pg_locks where relation = 'wallets'::regclass and not granted`;
    expect((await blocked.execute(world.shop.db)).rows).toHaveLength(orders.length);
  });
  await first.kill();
  await holder.query('rollback');
  holder.release();

  const second = startWorker();
  await forEach(orders, ({ payment }) => payment.when('paid'));
  await second.kill();

  startWorker();
  await forEach(orders, ({ payment }) => payment.settled());
  await expectOneCreditEach(orders);
});
