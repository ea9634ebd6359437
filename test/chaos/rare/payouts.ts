import { createHmac, randomUUID } from 'node:crypto';
import { jsonClient } from '../../support/http.js';
import { announce, paymentAt } from '../gateways.js';
import { insistOn, press, read } from '../insist.js';
import { requestWithdrawal } from '../payouts.js';
import { addPayer, noteSight, until } from './stage.js';

export const BITCOIN_RATE = '700000';

/** At this rate the top-up is 13.8889 USDT, which two decimals would round up. */
const USDT_RATE = '7.2';
const TOP_UP = '100.00';
const REFUND_ADDRESS = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';
const REFUNDS_TRIED = 3;

async function addPayee(stage, gateway, exchange_rate, settings?) {
  const payer = await addPayer(stage, gateway, { exchange_rate, settings });
  const terms = { is_enabled: true, is_offered_to_buyers: true, exchange_rate };
  await stage.world.source.admin.put(`/payout-channels/${payer.channel.id}`, terms);
  return payer;
}

async function transfersAt({ standIn, merchant }) {
  return (await standIn.transfers()).filter((transfer) => transfer.merchant === merchant);
}

async function refundInFull(owner, channel, { reference }) {
  const [{ id }] = (await read(owner, `/payments?q=${reference}`)).items;
  const destination = { network: 'TRC20', address: REFUND_ADDRESS };
  const refund = { channel_id: channel.id, payment_id: id, amount: TOP_UP, idempotency_key: randomUUID() };
  return insistOn(() => owner.send('POST', '/payouts', { ...refund, ...destination }));
}

/** The gateway pays what it has taken. The owner decides only once there is a case, by what the gateway has sent. */
async function seeThrough(owner, { channel, own }, { id, reference }) {
  let wasMarked = false;

  const { status } = await until(`the end of ${reference}`, async () => {
    for (const transfer of (await transfersAt(channel)).filter(({ state }) => state === 'pending')) {
      await channel.standIn.finishPayout(transfer.gatewayId);
      await announce(own, channel, transfer);
    }
    const payout = await read(owner, `/payouts/${id}`);
    if (['paid', 'failed'].includes(payout.status)) return payout;

    const { items: cases } = await read(owner, '/cases?kind=payout_unresolved');
    if (cases.some(({ subject }) => subject === reference)) {
      const isSent = (await transfersAt(channel)).some(({ state }) => state !== 'rejected');
      wasMarked = true;
      await press(owner, `/payouts/${id}/mark-${isSent ? 'paid' : 'failed'}`, { evidence: "The gateway's console" });
    } else if (payout.status === 'unknown') {
      await press(owner, `/payouts/${id}/check`);
    }
    return undefined;
  });
  return { status, wasMarked };
}

/**
 * A rejected refund that the shop knows nothing of, as if made in Pay Protocol's console. It is for the whole payment
 * and to the same address, so that only its id tells it from the shop's.
 */
async function addRejectedRefund({ standIn, merchant }, { reference }) {
  const { baseUrl, apiKey, apiSecret } = (await standIn.merchant(merchant)).settings;
  const url = new URL(`${baseUrl}/refund/createRefundOrder`);
  const body = JSON.stringify({ outTradeNo: reference, transferAddress: REFUND_ADDRESS });
  const seconds = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', apiSecret).update(`${seconds}POST${url.pathname}${body}`).digest('base64');

  const headers = { 'X-PAY-KEY': apiKey, 'X-PAY-TIMESTAMP': seconds, 'X-PAY-SIGN': signature };
  const { data } = await jsonClient(url.href, headers).post('', body);
  await standIn.plant({ transfer: String(data.refundId), set: { state: 'rejected' } });
}

/** A refund gets no answer, and every query then finds an older one that was rejected. */
export async function unansweredRefund(stage) {
  const { owner } = stage.world.source;
  const payee = await addPayee(stage, 'payprotocol', USDT_RATE);
  const { standIn, merchant } = payee.channel;
  const countRequests = async () =>
    (await standIn.calls()).filter((call) => call.merchant === merchant && call.operation === 'payout').length;

  return async (dice) => {
    const payment = await payee.startTopUp(dice, TOP_UP);
    if (!payment) return;
    await payee.pay(payment);
    await addRejectedRefund(payee.channel, payment);
    await standIn.misbehave({ replies: [{ operation: 'payout', fault: 'unavailable', merchant }] });

    // A refund rightly fails by itself if a look-up before it is spoiled, so only one that reached the gateway counts.
    for (let count = 0; count < REFUNDS_TRIED; count += 1) {
      const before = await countRequests();
      const refund = await refundInFull(owner, payee.channel, payment);
      const ending = await seeThrough(owner, payee, refund);
      if ((await countRequests()) > before || ending.wasMarked) {
        noteSight(stage, 'an unanswered refund', { reference: refund.reference, ...ending });
        return;
      }
    }
  };
}

export async function fullRefund(stage) {
  const { owner } = stage.world.source;
  const payee = await addPayee(stage, 'payprotocol', USDT_RATE);

  return async (dice) => {
    const payment = await payee.startTopUp(dice, TOP_UP);
    if (!payment) return;
    await payee.pay(payment);

    const { received } = await paymentAt(payee.own, payment);
    const refund = await refundInFull(owner, payee.channel, payment);
    const { reference, send_amount: asked } = refund;
    const sight = noteSight(stage, 'a full refund', { reference, received, asked, sent: [] });

    await seeThrough(owner, payee, refund);
    sight.sent = (await transfersAt(payee.channel)).map(({ amount }) => amount);
  };
}

/** A member tops up and withdraws at 1BitPay in BTC, of which a hundredth is worth 7,000.00. */
export async function bitcoinBothWays(stage) {
  const payee = await addPayee(stage, '1bitpay', BITCOIN_RATE, { coin: 'BTC' });
  const { channel, member, own } = payee;
  const note = (reference, amount, coins) => noteSight(stage, 'a sum in BTC', { reference, amount, coins });

  return async (dice) => {
    const amount = `${dice.between(3600, 3900)}.${dice.between(10, 99)}`;
    const payment = await payee.startTopUp(dice, amount);
    if (!payment) return;
    note(payment.reference, amount, (await paymentAt(own, payment)).price);
    await payee.pay(payment);
    note(payment.reference, payment.last.credited, (await paymentAt(own, payment)).received);

    const payout = await requestWithdrawal(own, member, channel, `3500.${dice.between(10, 99)}`);
    note(payout.reference, payout.amount, payout.send_amount);
    await seeThrough(stage.world.source.owner, payee, payout);
    for (const transfer of await transfersAt(channel)) note(payout.reference, payout.amount, transfer.amount);
  };
}
