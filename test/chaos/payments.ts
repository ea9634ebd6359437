import { setTimeout as sleep } from 'node:timers/promises';
import Big from 'big.js';
import { attemptOn } from '../support/gateways.js';
import { announce, channelAt, paymentAt, RATE } from './gateways.js';
import { insist, insistOn } from './insist.js';

const ATTEMPTS_TO_PAY = 3;
const LOOKS_FOR_CREDIT = 8;
const LIE_SHARE = 0.2;
const FALSE_REPLY_SHARE = 0.03;
const NOTHING_TO_PAY = ['already_paid', 'order_canceled', 'order_expired', 'too_many_payments', 'wallet_covers_order'];

/** Nobody else owes an amount with so many decimals, so a transfer to EpPay's shared wallet cannot be theirs. */
const ODD_TAIL = '0.000007';

const halfOf = (amount) => new Big(amount).div(2).round(4).toFixed();
const canContradictItself = ({ signedWebhooks, queryPayment }) => signedWebhooks && queryPayment;
const countsWhatCame = (capabilities) => canContradictItself(capabilities) && capabilities.reportsAmountReceived;

/** How a gateway contradicts itself about one payment. Each gets the payer's and the gateway's means. */
const LIES = {
  'a notice of money that never came': {
    suits: canContradictItself,
    tell: ({ due, notify }) => notify(due),
  },
  'a notice of less, before the query': {
    suits: canContradictItself,
    isDisputedFirst: true,
    async tell({ due, notify, send }) {
      await notify(halfOf(due));
      await send(due);
    },
  },
  'a notice of less, after the query': {
    suits: canContradictItself,
    async tell({ due, notify, send, untilCredited }) {
      await send(due);
      await untilCredited();
      await notify(halfOf(due));
    },
  },
  'a notice of more': {
    suits: countsWhatCame,
    async tell({ due, notify, send }) {
      await send(halfOf(due));
      await notify(due);
    },
  },
  'a query of more': {
    suits: countsWhatCame,
    isDisputedFirst: true,
    async tell({ due, notify, send, standIn, reference }) {
      await notify(halfOf(due));
      await standIn.misbehave({ lies: [{ in: 'query', reference, amountTimes: '2' }] });
      await send(halfOf(due));
    },
  },
};

/**
 * Makes attempts until one shows where to pay, and returns it. `payer` has `start`, `read` and the `purpose` that the
 * rules need. With no `gateway`, each attempt picks one.
 */
export async function openPayment(world, dice, { start, read, payFromWallet, purpose }, gateway?) {
  for (let count = 0; count < ATTEMPTS_TO_PAY; count += 1) {
    const channel = gateway ? channelAt(world, gateway) : dice.pick(world.channels);
    const attempt = attemptOn(channel);

    const reply = await insist(() => start(attempt));
    const refusal = reply.body.error_code;
    // Another order of the member's has spent from the wallet meanwhile.
    if (refusal === 'balance_changed' || refusal === 'insufficient_balance') continue;
    if (refusal === 'wallet_covers_order') await payFromWallet();
    if (NOTHING_TO_PAY.includes(refusal)) return undefined;
    if (reply.status !== 200) throw new Error(`a payment was answered ${reply.status} ${JSON.stringify(reply.body)}`);

    let shown = reply.body;
    const { reference } = shown;
    const look = () => insistOn(() => read(reference));
    for (let pauseMs = 500; shown.status === 'creating'; pauseMs = Math.min(pauseMs * 2, 3000)) {
      shown = await sleep(pauseMs).then(look);
    }

    const isFiat = channel.capabilities.takesFiatPrice;
    const payment = {
      ...purpose,
      gateway: channel.gateway,
      reference,
      amount: shown.amount,
      due: isFiat ? shown.quoted.amount : shown.due,
      rate: isFiat ? '1' : RATE,
      lookAgain: async () => Object.assign(payment, { last: await look() }),
    };
    world.seen.payments.push(payment);
    if (!shown.checkout) continue;

    // Where the reply repeats no amount, only the cashier shows that the gateway wants less than it was asked for.
    if (Number((await paymentAt(world, payment)).price) < Number(halfOf(payment.due)))
      payment.lie = 'an order for less';
    return payment;
  }
  return undefined;
}

/** Sends `share` of what the cashier asks for. */
export async function sendMoney(world, payment, { share = '1', ...options } = {}) {
  const { due } = await paymentAt(world, payment);
  const tail = payment.gateway === 'eppay' ? ODD_TAIL : 0;
  const amount = share === '1' ? due : new Big(due).times(share).round(4).plus(tail).toFixed();

  await channelAt(world, payment.gateway).standIn.pay(payment.reference, { amount, webhook: false, ...options });
  payment.hasSent = !payment.isOnlyClaimed;
}

export const notifyOf = (world, payment, claim?) => announce(world, channelAt(world, payment.gateway), payment, claim);

/** Pays at a gateway: in full, short, in excess or not at all. The gateway may lie about it. */
export async function payAtGateway(world, dice, payer) {
  if (dice.chance(FALSE_REPLY_SHARE)) {
    await dice.pick(world.channels).standIn.misbehave({ lies: [{ in: 'create', amountTimes: '0.1', times: 1 }] });
  }
  const payment = await openPayment(world, dice, payer);
  if (!payment) return;

  const { capabilities } = channelAt(world, payment.gateway);
  const lies = Object.keys(LIES).filter((name) => LIES[name].suits(capabilities));
  const isLiedAbout = !payment.lie && dice.chance(LIE_SHARE);

  if (isLiedAbout && lies.length > 0) await payAmidLie(world, payment, dice.pick(lies));
  else if (isLiedAbout && payment.gateway === 'eppay') await payInDroppedBlock(world, payment);
  else await payPlainly(world, dice, payment, capabilities);
  payment.isOver = true;
}

async function payPlainly(world, dice, payment, { reportsAmountReceived, queryPayment }) {
  const mayDiffer = reportsAmountReceived && !payment.lie;
  const share = dice.weighted({ 1: 85, 0: 5, ...(mayDiffer && { 0.5: 7, 1.5: 7 }) });
  if (share === '0') return;

  // EpPay's payers share one wallet, so a person must vouch for a transfer of another amount.
  payment.needsPerson = payment.gateway === 'eppay' && share !== '1';
  await sendMoney(world, payment, { share });

  // Where the gateway can be asked, the money must be found with no webhook at all.
  if (!queryPayment || dice.chance(0.85)) await notifyOf(world, payment);
}

async function payAmidLie(world, payment, lie) {
  const { tell, isDisputedFirst } = LIES[lie];
  Object.assign(payment, { lie, isDisputedFirst, needsPerson: true });

  const means = {
    reference: payment.reference,
    due: (await paymentAt(world, payment)).due,
    standIn: channelAt(world, payment.gateway).standIn,
    send: (amount) => sendMoney(world, payment, { amount }),
    notify: (amount) => notifyOf(world, payment, { state: 'paid', amount }),
    async untilCredited() {
      for (let look = 0; look < LOOKS_FOR_CREDIT && !Number(payment.last?.credited); look += 1) {
        await sleep(4000).then(payment.lookAgain);
      }
    },
  };
  await tell(means);
}

async function payInDroppedBlock(world, payment) {
  Object.assign(payment, { lie: 'a receipt from a dropped block', isOnlyClaimed: true, staysConfirming: true });
  await sendMoney(world, payment, { chain: { orphaned: true } });
  await notifyOf(world, payment);
}
