import type Router from '@koa/router';
import { parseOrRefuse } from '../../activities/platform/common/errors.js';
import { parseExactJson, parseRequestJson } from '../../activities/platform/common/json.js';
import type { Site } from '../../activities/platform/site.js';
import { receiptBody, takeReceipt } from '../../activities/trade/callbacks/receipt.js';
import { cancelForPeer } from '../../activities/trade/peers/cancel.js';
import { describeOnceBought, secondsToWait } from '../../activities/trade/peers/held-reply.js';
import { describeOrder } from '../../activities/trade/peers/order-view.js';
import { peerOrder, sellToPeer } from '../../activities/trade/peers/sell.js';
import { parseId } from '../routing/request.js';
import type { PeerState } from './authenticate.js';

export function addOrderRoutes(router: Router<PeerState>, site: Site): void {
  router.post('/orders', async (ctx) => {
    const { peer, body } = ctx.state;

    // Another Waystation asks for the whole order, and so has its cards without waiting for the callback.
    const preferences = ctx
      .get('Prefer')
      .split(',')
      .map((each) => each.trim());
    const wantsWholeOrder = preferences.includes('return=representation');
    const offersReceipt = wantsWholeOrder && preferences.includes('receipt');
    const waitSeconds = wantsWholeOrder ? secondsToWait(preferences) : 0;

    const request = parseOrRefuse(peerOrder, parseRequestJson(body));
    const sale = await sellToPeer(site, peer, request, { offersReceipt, offersToWait: waitSeconds > 0 });
    if (sale.kind === 'replay') {
      ctx.body = { ok: true, ...(await describeOrder(site, peer.buyerId, sale.orderId)) };
      return;
    }
    if (sale.kind === 'paid' && wantsWholeOrder) {
      const order = sale.isHeld
        ? await describeOnceBought(site, peer.buyerId, sale.order.id, waitSeconds)
        : await describeOrder(site, peer.buyerId, sale.order.id);
      ctx.body = { ok: true, ...order, ...(sale.awaitsReceipt && order.fulfillment && { awaits_receipt: true }) };
      return;
    }

    const { id, order_no, amount, currency } = sale.order;
    ctx.body =
      sale.kind === 'paid'
        ? { ok: true, order_id: id, order_no, status: 'paid', amount, currency }
        : {
            ok: false,
            order_id: id,
            order_no,
            status: 'canceled',
            error_code: 'payment_failed',
            error_message: 'the wallet balance is too low to pay for this order',
          };
  });

  router.get('/orders/:id', async (ctx) => {
    ctx.body = { ok: true, ...(await describeOrder(site, ctx.state.peer.buyerId, parseId(ctx.params.id, 'id'))) };
  });

  router.post('/orders/:id/receipt', async (ctx) => {
    const { also } = receiptBody.parse(parseExactJson(ctx.state.body));
    await takeReceipt(site, ctx.state.peer.buyerId, parseId(ctx.params.id, 'id'), also);
    ctx.body = { ok: true };
  });

  router.post('/orders/:id/cancel', async (ctx) => {
    ctx.body = { ok: true, ...(await cancelForPeer(site, ctx.state.peer.buyerId, parseId(ctx.params.id, 'id'))) };
  });
}
