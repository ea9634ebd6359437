import { setTimeout as sleep } from 'node:timers/promises';
import { insist, isOutOfStock } from './insist.js';
import { refundPart } from './staff.js';
import { chooseItem, noteOrder } from './world.js';

const LINE_STATUS = { paid: 'fulfilling', fulfilling: 'fulfilling', canceled: 'canceled' };

/** A reply or a callback, as a view. */
export function peerView({ order_no, status, amount, refunded_amount = '0.00', fulfillment }) {
  const goods = fulfillment?.payload.split('\n') ?? [];
  const line = { status: LINE_STATUS[status] ?? 'delivered', amount, refunded: refunded_amount, goods };
  return { order_no, status, isPaid: true, amount, lines: [line] };
}

/** A peer buys at one of the three sites, and may then cancel, or be refunded. */
export async function peerOrder(world, dice) {
  const site = world[dice.weighted({ shop: 35, middle: 20, source: 45 })];
  const { peer } = site;
  const item = chooseItem(dice, site);
  const order = noteOrder(world, site, { buyerId: peer.id, items: [item], wantsCallback: dice.chance(0.6) });

  async function place() {
    const { sku_id, quantity } = item;
    const callback_url = order.wantsCallback ? world.callbackUrl : undefined;
    const reply = await insist(() => peer.order(sku_id, { quantity, downstream_order_no: order.key, callback_url }));
    if (isOutOfStock(reply)) return undefined;
    order.views.push(peerView(reply.body));
    return reply.body.order_id;
  }

  let id = await place();
  order.lookAgain = async () => {
    if (!id) return;
    const { body } = await insist(() => peer.send('GET', `/orders/${id}`));
    order.last = body.ok ? peerView(body) : undefined;
  };
  if (!id) {
    order.askAgain = async () => {
      id = await place();
    };
    return;
  }

  const afterwards = dice.weighted({ nothing: 62, repeat: 10, cancel: item.kind === 'manual' ? 45 : 12, refund: 12 });
  if (afterwards === 'nothing') return;
  await sleep(dice.between(0, 1500));

  if (afterwards === 'repeat') await place();
  if (afterwards === 'refund') await refundPart(site, order, id, dice);
  if (afterwards === 'cancel') order.wasCanceled = (await insist(() => peer.cancel({ order_id: id }))).body.ok;
}
