import type { Context } from 'koa';
import { z } from 'zod';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { canSendMail } from '../../activities/platform/mail/smtp-settings.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import type { Site } from '../../activities/platform/site.js';
import { type OpenedOrder, openOrder } from '../../activities/trade/checkout/access.js';
import { cartItems, cartQuote, quoteCart } from '../../activities/trade/checkout/cart.js';
import { checkOut, checkoutRequest } from '../../activities/trade/checkout/check-out.js';
import { checkoutSettings } from '../../activities/trade/checkout/settings.js';
import { cancelByBuyer, payFromWallet } from '../../activities/trade/checkout/unpaid.js';
import { buyerOrder, buyerOrderSummary, listBuyerOrders, showOrder } from '../../activities/trade/checkout/views.js';
import { ORDER_STATUSES } from '../../activities/trade/orders/tables.js';
import { clientAddress } from '../routing/request.js';
import { buyerRoute, type SignedInBuyer, shopRoute } from './route.js';

interface OrderRequest {
  site: Site;
  caller: SignedInBuyer | undefined;
  params: { order_no: string };
  ctx: Context;
}

/** The order that this request may open, as its signed-in owner or with `Order-Token`. Pass a handler's whole input. */
export function requestedOrder({ site, caller, params, ctx }: OrderRequest): Promise<OpenedOrder> {
  return openOrder(site, params.order_no, { memberId: caller?.id, token: ctx.get('Order-Token') });
}

export const orderRoutes = [
  shopRoute({
    method: 'GET',
    path: '/checkout',
    summary: 'What the checkout page needs to know',
    response: z.object({ guests_may_buy: z.boolean(), hold_minutes: z.int(), sends_mail: z.boolean() }),
    handle: async ({ site }) => ({
      ...(await readSettings(site, checkoutSettings)),
      sends_mail: await canSendMail(site),
    }),
  }),

  shopRoute({
    method: 'POST',
    path: '/cart/quote',
    summary: 'Price a cart and check its stock, holding nothing',
    body: z.strictObject({ items: cartItems }),
    response: cartQuote,
    handle: ({ site, caller, body }) => quoteCart(site, caller?.id, body.items),
  }),

  shopRoute({
    method: 'POST',
    path: '/orders',
    summary: 'Check out, as a member or a guest',
    body: checkoutRequest,
    response: buyerOrder,
    async handle({ site, caller, body, ctx }) {
      const visitor = { member: caller, address: clientAddress(ctx, site.config.trustedProxies) };
      return showOrder(site, await checkOut(site, visitor, body));
    },
  }),

  buyerRoute({
    method: 'GET',
    path: '/orders',
    summary: 'My orders',
    query: pageQuery.extend({ status: z.enum(ORDER_STATUSES).optional() }),
    response: pageOf(buyerOrderSummary),
    handle: ({ site, caller, query }) => listBuyerOrders(site, caller.id, query),
  }),

  shopRoute({
    method: 'GET',
    path: '/orders/:order_no',
    summary: "An order and its goods, for its owner or with its link's token in the Order-Token header",
    response: buyerOrder,
    handle: async (request) => showOrder(request.site, (await requestedOrder(request)).id),
  }),

  shopRoute({
    method: 'POST',
    path: '/orders/:order_no/pay',
    summary: 'Pay an order from the wallet',
    response: buyerOrder,
    async handle(request) {
      const order = await requestedOrder(request);
      await payFromWallet(request.site, order);
      return showOrder(request.site, order.id);
    },
  }),

  shopRoute({
    method: 'POST',
    path: '/orders/:order_no/cancel',
    summary: 'Cancel an unpaid order',
    response: buyerOrder,
    async handle(request) {
      const order = await requestedOrder(request);
      await cancelByBuyer(request.site, order.id);
      return showOrder(request.site, order.id);
    },
  }),
];
