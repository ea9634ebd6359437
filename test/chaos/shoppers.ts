import { setTimeout as sleep } from 'node:timers/promises';
import Big from 'big.js';
import { guestOf } from '../support/shoppers.js';
import { adjust } from './accounts.js';
import { insist, isOutOfStock, read } from './insist.js';
import { payAtGateway } from './payments.js';
import { refundPart } from './staff.js';
import { chooseItem, noteOrder } from './world.js';

/** Less than any order costs. */
const POCKET_MONEY = '3.00';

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

/** Places an order at the shop, and returns what its buyer can do with it, unless the goods are sold out. */
export async function checkOut(world, buyer, items, fields = {}) {
  const order = noteOrder(world, world.shop, { buyerId: buyer.id, items, hasCoupon: Boolean(fields.coupon_code) });
  const cart = items.map(({ sku_id, quantity }) => ({ sku_id, quantity }));
  let link;

  async function place() {
    const reply = await insist(() => buyer.order(cart, { idempotency_key: order.key, ...fields }));
    if (isOutOfStock(reply)) return;
    order.views.push(shopView(reply.body));
    link = reply.body;
  }
  const send = (method, path, body?) =>
    buyer.send(method, `/orders/${link.order_no}${path}`, body, { 'Order-Token': link.token });

  order.lookAgain = async () => {
    if (!link) return;
    const { status, body } = await insist(() => send('GET', ''));
    order.last = status === 200 ? shopView(body) : undefined;
  };
  await place();
  if (!link) {
    order.askAgain = place;
    return undefined;
  }

  const expiresAt = Date.parse(link.expires_at);
  return {
    order,
    expiresAt,
    purpose: { buyerId: buyer.id, orderKey: order.key },
    start: (attempt) => send('POST', '/payments', { ...attempt, use_wallet: order.usesWallet }),
    read: (reference) => send('GET', `/payments/${reference}`),

    async payFromWallet() {
      const { status, body } = await insist(() => send('POST', '/pay'));
      if (status === 200) order.views.push(shopView(body));
    },

    async cancel() {
      const { status } = await insist(() => send('POST', '/cancel'));
      // An order that has expired has nothing left to cancel, and late money may still pay it.
      order.wasCanceled = status === 200 && Date.now() < expiresAt;
      order.mayStayUnpaid ||= status === 200;
    },
  };
}

export async function idOf({ shop }, { views: [{ order_no }] }) {
  return (await read(shop.owner, `/orders?q=${order_no}`)).items.find((each) => each.order_no === order_no).id;
}

/** A member or a guest checks out, and pays from the wallet, through a gateway, or both. Some cancel meanwhile. */
export async function shopOrder(world, dice) {
  const { shop } = world;
  const way = dice.weighted({ wallet: 20, walletLater: 10, memberGateway: 18, walletAndGateway: 7, guestGateway: 45 });
  const members = way === 'walletAndGateway' ? shop.poorMembers : shop.members;
  const buyer = way === 'guestGateway' ? guestOf(shop) : dice.pick(members);

  const [first, second] = [chooseItem(dice, shop), chooseItem(dice, shop)];
  const items = first.kind !== second.kind && dice.chance(0.4) ? [first, second] : [first];
  const coupon_code = dice.chance(0.15) ? shop.couponCode : undefined;
  const checkout = await checkOut(world, buyer, items, { pay_from_wallet: way === 'wallet', coupon_code });
  if (!checkout) return;

  const { order } = checkout;
  // Money that comes after the hold has ended stays in the wallet if the goods have sold out since.
  order.mayStayUnpaid = items.some(({ kind }) => kind === 'scarce');
  if (way === 'walletAndGateway') {
    // So it does if the wallet's part has gone back, and been spent on another order.
    Object.assign(order, { usesWallet: true, mayStayUnpaid: true });
    await givePocketMoney(world, buyer);
  }

  const afterwards = dice.weighted({ nothing: 70, cancel: 14, refund: 10, payTwice: 6 });
  const ways = { wallet: async () => {}, walletLater: checkout.payFromWallet };
  const payOnce = ways[way] ?? (() => payAtGateway(world, dice, checkout));
  await Promise.all([
    payOnce(),
    afterwards === 'cancel' && sleep(dice.between(0, 2000)).then(checkout.cancel),
    afterwards === 'payTwice' && payOnce(),
  ]);
  if (afterwards === 'refund') await refundPart(shop, order, await idOf(world, order), dice);
}

async function givePocketMoney({ shop, seen }, { id }) {
  await adjust(shop.owner, { id }, POCKET_MONEY);
  const buyer = seen.buyers.find((each) => each.site === shop.name && each.id === id);
  buyer.funds = new Big(buyer.funds).plus(POCKET_MONEY).toFixed(2);
}

export const topUpOf = (member, amount) => ({
  purpose: { buyerId: member.id },
  start: (attempt) => member.send('POST', '/top-ups', { ...attempt, amount }),
  read: (reference) => member.send('GET', `/top-ups/${reference}`),
});

export function topUp(world, dice) {
  const amount = `${dice.between(10, 200)}.${dice.between(10, 99)}`;
  return payAtGateway(world, dice, topUpOf(dice.pick(world.shop.members), amount));
}
