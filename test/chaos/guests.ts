import { setTimeout as sleep } from 'node:timers/promises';
import { guestOf } from '../support/shoppers.js';
import { channelAt, paymentAt } from './gateways.js';
import { insistOn } from './insist.js';
import { notifyOf, openPayment, sendMoney } from './payments.js';
import { checkOut } from './shoppers.js';

/** A guest orders one unit, and gets as far as the cashier. `payment` is missing if no attempt could be opened. */
export async function reachCashier(world, dice, kind, goods, gateway?) {
  const checkout = await checkOut(world, guestOf(world.shop), [{ kind, sku_id: goods.skuId, quantity: 1 }]);
  return { checkout, payment: await openPayment(world, dice, checkout, gateway) };
}

/** Two guests owe the same sum at EpPay. One pays, and the other names that transfer: first, or once it has paid. */
export async function claimAnothersTransfer(world, dice) {
  const open = async () => (await reachCashier(world, dice, 'cards', world.shop.goods.cards, 'eppay')).payment;
  const isRace = dice.chance(0.7);
  const [honest, early] = await Promise.all([open(), isRace && open()]);
  if (!honest) return;

  await sendMoney(world, honest, { chain: { confirmations: 1 } });
  const { standIn } = channelAt(world, 'eppay');
  const confirm = () => standIn.mine(100).then(() => notifyOf(world, honest));
  if (!isRace) await confirm();

  const thief = isRace ? early : await open();
  if (thief) {
    Object.assign(thief, { lie: "another guest's transfer", isOnlyClaimed: true, isTheft: true, needsPerson: true });
    await sendMoney(world, thief, { txHash: (await paymentAt(world, honest)).txHash });
    await standIn.mine(100);
    await notifyOf(world, thief);
    thief.isOver = true;
  }
  if (isRace) await confirm();
  honest.isOver = true;
}

/** A guest cancels at SparkPay's cashier, which must then take no more money. */
export async function walkAway(world, dice) {
  const { checkout, payment } = await reachCashier(world, dice, 'cards', world.shop.goods.cards, 'sparkpay');
  await checkout.cancel();
  if (payment) payment.mustBeClosed = checkout.order.wasCanceled;
}

/** A guest lets a bargain expire, and pays for it once its price has been put right. */
export async function payForExpiredBargain(world, dice) {
  const bargain = world.shop.bargains.pop();
  const { checkout, payment } = await reachCashier(world, dice, 'bargain', bargain);
  if (!payment || payment.lie) return;

  await sleep(Math.max(0, checkout.expiresAt + 500 - Date.now()));
  await insistOn(() => world.shop.owner.send('PATCH', `/skus/${bargain.skuId}`, { price: '100.00' }));
  Object.assign(checkout.order, { isDearerNow: true, mayStayUnpaid: true });

  await sendMoney(world, payment);
  await notifyOf(world, payment);
  payment.isOver = true;
}
