import { randomUUID } from 'node:crypto';
import { refusal, resellFromFake } from '../../support/fake-supplier.js';
import { addPeer } from '../../support/peer.js';
import { insistOn } from '../insist.js';
import { peerView } from '../peers.js';
import { noteOrder } from '../world.js';
import { noteSight, until } from './stage.js';

const FUNDS = '100.00';

/** Nobody attends to the source's cases, so a run of spoiled requests must not become one. */
const RETRIES = 100;

/**
 * The source buys from a supplier that refuses every callback URL, so only a poll can bring the goods. The order and
 * the peer's wallet are judged by the other rules too.
 */
export async function refusedCallbackUrl(stage) {
  const { source, seen } = stage.world;
  const supplier = await resellFromFake(source, { retry_intervals: [1, 2, 4], max_retries: RETRIES });
  stage.servers.push(supplier);
  await source.admin.patch(`/connections/${supplier.connectionId}`, { site_url: await stage.proxyTo(supplier.url) });

  const peer = await addPeer(source, { balance: FUNDS });
  seen.buyers.push({ site: source.name, id: peer.id, funds: FUNDS });

  const sold = [];
  const sell = supplier.on.create;
  supplier.on.create = (request) => {
    if (request.json.callback_url) return refusal(400, 'invalid_callback_url');

    const reply = sell(request);
    for (const order of supplier.orders.filter(({ fulfillment }) => !fulfillment)) {
      sold.push(supplier.deliver(order, `POLLED-${randomUUID()}`));
      seen.stocked.push(sold.at(-1));
    }
    return reply;
  };

  return async () => {
    const items = [{ kind: 'cards', sku_id: supplier.skuId, quantity: 1 }];
    const order = noteOrder(stage.world, source, { buyerId: peer.id, items });
    const placed = await insistOn(() => peer.order(supplier.skuId, { downstream_order_no: order.key }));
    order.views.push(peerView(placed));
    order.lookAgain = async () => {
      order.last = peerView(await insistOn(() => peer.send('GET', `/orders/${placed.order_id}`)));
    };
    noteSight(stage, 'a refused callback URL', { orderKey: order.key, sold });

    await until(`the goods of ${placed.order_no}`, async () => {
      await order.lookAgain();
      return order.last.lines[0].status !== 'fulfilling';
    });
  };
}
