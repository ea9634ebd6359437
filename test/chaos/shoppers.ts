import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import Big from 'big.js';
import { attemptOn, PAYER } from '../support/gateways.js';
import { guestOf } from '../support/shoppers.js';
import { announce } from './gateways.js';
import { insist, insistOn, isOutOfStock } from './insist.js';
import { refundPart } from './operators.js';
import { chooseItem, noteOrder } from './world.js';

const ATTEMPTS_TO_PAY = 3;
const TO_TRON = { network: 'TRC20', address: 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf' };
const TO_BANK = {
  network: 'BANK',
  payee: {
    userName: PAYER.userName,
    phone: PAYER.phone,
    idCard: PAYER.idCard,
    bank: '建设银行',
    bankAccount: '6217000000112233',
  },
};

function shopView({ order_no, paid_at, amount, guest_credit, lines }) {
  return {
    order_no,
    isPaid: paid_at !== null,
    amount,
    guestCredit: guest_credit,
    lines: lines.map(({ status, amount, refunded_amount, delivery }) => ({
      status,
      amount,
      refunded: refunded_amount,
      goods: delivery?.payload.split('\n') ?? [],
    })),
  };
}

/** A member or a guest checks out, and pays from the wallet or through a gateway. Some cancel meanwhile. */
export async function shopOrder(world, dice) {
  const { shop } = world;
  const way = dice.weighted({ wallet: 20, walletLater: 10, memberGateway: 25, guestGateway: 45 });
  const buyer = way === 'guestGateway' ? guestOf(shop) : dice.pick(shop.members);

  const [first, second] = [chooseItem(dice, shop), chooseItem(dice, shop)];
  const items = first.kind !== second.kind && dice.chance(0.4) ? [first, second] : [first];
  const order = noteOrder(world, shop, { buyerId: buyer.id, items });
  const cart = items.map(({ sku_id, quantity }) => ({ sku_id, quantity }));
  let link;

  async function place() {
    const reply = await insist(() =>
      buyer.order(cart, { idempotency_key: order.key, pay_from_wallet: way === 'wallet' }),
    );
    if (isOutOfStock(reply)) return;
    order.views.push(shopView(reply.body));
    link = reply.body;
  }
  const send = (method, path, body?) =>
    buyer.send(method, `/orders/${link.order_no}${path}`, body, { 'Order-Token': link.token });

  order.askAgain = place;
  order.lookAgain = async () => {
    if (!link) return;
    const { status, body } = await insist(() => send('GET', ''));
    order.last = status === 200 ? shopView(body) : undefined;
  };
  await place();
  if (!link) return;

  async function payFromWallet() {
    const { status, body } = await insist(() => send('POST', '/pay'));
    if (status === 200) order.views.push(shopView(body));
  }

  async function cancel() {
    await sleep(dice.between(0, 2000));
    order.wasCanceled = (await insist(() => send('POST', '/cancel'))).status === 200;
  }

  const payAtGateway = () =>
    pay(
      world,
      dice,
      { buyerId: buyer.id, orderKey: order.key },
      {
        start: (attempt) => send('POST', '/payments', attempt),
        read: (reference) => send('GET', `/payments/${reference}`),
      },
    );

  const afterwards = dice.weighted({ nothing: 70, cancel: 14, refund: 10, payTwice: 6 });
  const payOnce = { wallet: async () => {}, walletLater: payFromWallet }[way] ?? payAtGateway;
  await Promise.all([payOnce(), afterwards === 'cancel' && cancel(), afterwards === 'payTwice' && payOnce()]);
  if (afterwards === 'refund') await refundPart(shop, order, dice);
}

export function topUp(world, dice) {
  const member = dice.pick(world.shop.members);
  const amount = `${dice.between(10, 200)}.${dice.between(10, 99)}`;

  return pay(
    world,
    dice,
    { buyerId: member.id },
    {
      start: (attempt) => member.send('POST', '/top-ups', { ...attempt, amount }),
      read: (reference) => member.send('GET', `/top-ups/${reference}`),
    },
  );
}

/** Makes attempts until one shows where to pay, and then sends money there. */
async function pay(world, dice, purpose, { start, read }) {
  for (let count = 0; count < ATTEMPTS_TO_PAY; count += 1) {
    const channel = dice.pick(world.channels);
    const attempt = attemptOn(channel);

    let reply = await insist(() => start(attempt));
    for (; reply.body.status === 'creating'; reply = await insist(() => start(attempt))) await sleep(200);
    // The order has been paid or canceled meanwhile, or too many top-ups are open.
    if (reply.status === 409) return;
    if (reply.status !== 200) throw new Error(`a payment was answered ${reply.status} ${JSON.stringify(reply.body)}`);

    const { reference, amount, due, checkout } = reply.body;
    const payment = { ...purpose, gateway: channel.gateway, reference, amount, due };
    payment.lookAgain = async () => Object.assign(payment, { last: await insistOn(() => read(reference)) });
    world.seen.payments.push(payment);

    if (checkout) return sendMoney(world, dice, channel, payment);
  }
}

async function sendMoney(world, dice, channel, payment) {
  const { reference, due } = payment;
  const { reportsAmountReceived, queryPayment } = channel.capabilities;
  const share = dice.weighted({ 1: 85, 0: 5, ...(reportsAmountReceived && { 0.5: 7, 1.5: 7 }) });
  if (share === '0') return;

  const amount = new Big(due).times(share).round(4).toFixed();
  await channel.standIn.pay(reference, { amount, webhook: false });
  payment.sent = amount;

  // Where the gateway can be asked, the money must be found with no webhook at all.
  if (!queryPayment || dice.chance(0.85)) await announce(world, channel, reference, reference);
}

/** A member withdraws. Some amounts need approval, and some members think better of it. */
export async function withdraw(world, dice) {
  const member = dice.pick(world.shop.members);
  const channel = dice.pick(world.channels.filter(({ capabilities }) => capabilities.payouts));
  const request = {
    channel_id: channel.id,
    amount: `${dice.between(10, 90)}.${dice.between(10, 99)}`,
    ...(channel.gateway === '1bitpay' ? TO_BANK : TO_TRON),
    idempotency_key: randomUUID(),
  };

  const { reference, amount, fee, send_amount } = await insistOn(() => member.send('POST', '/withdrawals', request));
  const path = `/withdrawals/${reference}`;
  const withdrawal = { buyerId: member.id, reference, amount, fee, send_amount, address: request.address };
  withdrawal.lookAgain = async () =>
    Object.assign(withdrawal, { last: await insistOn(() => member.send('GET', path)) });
  world.seen.withdrawals.push(withdrawal);

  if (dice.chance(0.15)) {
    withdrawal.wasCanceled = (await insist(() => member.send('POST', `${path}/cancel`))).status === 200;
  }
}
