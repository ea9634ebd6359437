import { randomBytes, randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { Vault } from '../../../activities/platform/common/vault.js';
import { attemptOn } from '../../support/gateways.js';
import { addCardProduct } from '../../support/goods.js';
import { guestOf, item, outcomeOf } from '../../support/shoppers.js';
import { insistOn, press, read } from '../insist.js';
import { addOwnChannel, addPayer, newAddress, noteSight, until } from './stage.js';

const ORDERS_ABANDONED = 3;
const ATTEMPTS_PER_ORDER = 6;

/** Places an order, and returns a client for its link. */
async function orderAsGuest(guest, goods) {
  const idempotency_key = randomUUID();
  const { order_no, token } = await insistOn(() => guest.order([item(goods)], { idempotency_key }));
  return {
    send: (method, path, body?) => guest.send(method, `/orders/${order_no}${path}`, body, { 'Order-Token': token }),
  };
}

/** A guest orders, starts several attempts at once, cancels, and does it all again. */
export async function abandonedAttempts(stage) {
  const { source } = stage.world;
  const channel = await addOwnChannel(stage, '1bitpay');
  const goods = await addCardProduct(source, { count: ORDERS_ABANDONED });
  const address = newAddress(stage);

  async function attempt(link, { opened }) {
    const { status, body } = await press(link, '/payments', attemptOn(channel));
    if (['too_many_payments', 'order_expired'].includes(body.error_code)) return;
    if (status !== 200) throw new Error(`a payment was answered ${status} ${JSON.stringify(body)}`);

    const shown = await until(`the cashier of ${body.reference}`, async () => {
      const payment = await read(link, `/payments/${body.reference}`);
      return payment.status !== 'creating' && payment;
    });
    // One that the network spoiled is not the guest's doing.
    if (shown.status !== 'failed') opened.push(shown.reference);
  }

  return async () => {
    const sight = noteSight(stage, 'a guest who abandons attempts', { address, opened: [] });
    for (let count = 0; count < ORDERS_ABANDONED; count += 1) {
      const link = await orderAsGuest(guestOf(source, address), goods);
      await Promise.all(Array.from({ length: ATTEMPTS_PER_ORDER }, () => attempt(link, sight)));
      await press(link, '/cancel');
    }
  };
}

/** A payer chooses another chain at Pay Protocol's cashier, and goes back to the shop's page. */
export async function changedAddress(stage) {
  const { channel, startTopUp } = await addPayer(stage, 'payprotocol');

  return async (dice) => {
    const payment = await startTopUp(dice, '70.00');
    if (!payment) return;

    const { reference } = payment;
    const chosen = { network: 'ERC20', address: `0x${randomBytes(20).toString('hex')}` };
    await channel.standIn.plant({ payment: reference, set: chosen });
    const sight = noteSight(stage, 'a changed address', { reference, chosen });

    await until(`the new address of ${reference}`, async () => {
      sight.shown = (await payment.lookAgain()).last.checkout;
      return sight.shown?.address === chosen.address;
    });
  };
}

/** A payer keeps SparkPay's cashier open while the shop polls, and does not yet know what any status means. */
export async function unnamedStatuses(stage) {
  const { owner } = stage.world.source;
  const { channel, startTopUp } = await addPayer(stage, 'sparkpay', {
    settings: { paidStatus: '', waitingStatus: '' },
  });
  const { paidStatus, waitingStatus } = (await channel.standIn.merchant(channel.merchant)).settings;

  return async (dice) => {
    const payment = await startTopUp(dice, '70.00');
    if (payment) {
      const { reference } = payment;
      const isPolled = async () => (await read(owner, `/payments?q=${reference}`)).items[0].gateway_status;
      await until(`a poll of ${reference}`, isPolled);

      const { status, checkout } = (await payment.lookAgain()).last;
      noteSight(stage, 'a status with no name', { reference, status, link: checkout?.url });
    }
    await insistOn(() => owner.send('PATCH', `/channels/${channel.id}`, { settings: { paidStatus, waitingStatus } }));
  };
}

/** The middle site allows no sandbox. Its owner adds a channel on TetherU's test network, and a guest tries an old one. */
export async function testCoins(stage) {
  const { middle } = stage.world;
  const real = { baseUrl: `${stage.sandboxProxy}/tetheru`, merchantId: '1', privateKey: randomUUID() };
  const onTestNetwork = { ...real, testNetwork: true };
  const channelWith = (settings) => ({ name: randomUUID(), gateway: 'tetheru', exchange_rate: '7', settings });
  const goods = await addCardProduct(middle, { count: 1 });

  // Only an earlier release could have stored such a channel.
  const old = await middle.admin.post('/channels', channelWith(real));
  const sealed = new Vault(Buffer.from(middle.env.ENCRYPTION_KEY, 'hex')).sealJson(onTestNetwork);
  await sql`update channels set sealed_settings = ${sealed} where id = ${old.id}`.execute(middle.db);

  return async () => {
    const guest = guestOf(middle);
    const link = await orderAsGuest(guest, goods);
    noteSight(stage, 'a channel for test coins', {
      channelId: old.id,
      adding: outcomeOf(await press(middle.owner, '/channels', channelWith(onTestNetwork))),
      paying: outcomeOf(await press(link, '/payments', attemptOn(old))),
      offered: (await read(guest, '/payment-channels')).items.map(({ id }) => id),
    });
    await press(link, '/cancel');

    await until(`a case for channel ${old.id}`, async () => {
      const { items } = await read(middle.owner, '/cases?kind=sandbox_channel');
      return items.some(({ subject }) => subject === String(old.id));
    });
  };
}
