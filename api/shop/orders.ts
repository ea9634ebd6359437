import type { Context } from 'koa';
import { z } from 'zod';
import { givenPassword } from '../../activities/platform/access/passwords.js';
import { language } from '../../activities/platform/common/language.js';
import { done, emailAddress, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { canSendMail } from '../../activities/platform/mail/smtp-settings.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import type { Site } from '../../activities/platform/site.js';
import { type OpenedOrder, openOrder } from '../../activities/trade/checkout/access.js';
import { cartQuote, cartRequest, quoteCart, type Visitor } from '../../activities/trade/checkout/cart.js';
import { checkOut, checkoutRequest } from '../../activities/trade/checkout/check-out.js';
import { findOrdersByPassword } from '../../activities/trade/checkout/find-orders.js';
import { requestOrderLinks } from '../../activities/trade/checkout/links-mail.js';
import { checkoutSettings } from '../../activities/trade/checkout/settings.js';
import { cancelByBuyer, payFromWallet } from '../../activities/trade/checkout/unpaid.js';
import { buyerOrder, buyerOrderSummary, listBuyerOrders, showOrder } from '../../activities/trade/checkout/views.js';
import { ORDER_STATUSES } from '../../activities/trade/orders/tables.js';
import { clientAddress } from '../routing/request.js';
import { giftCardRoutes } from './gift-cards.js';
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

function visitorOf({ site, caller, ctx }: Omit<OrderRequest, 'params'>): Visitor {
  return { member: caller, address: clientAddress(ctx, site.config.trustedProxies) };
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
    body: cartRequest,
    response: cartQuote,
    handle: (request) => quoteCart(request.site, visitorOf(request), request.body),
  }),

  shopRoute({
    method: 'POST',
    path: '/orders',
    summary: 'Check out, as a member or a guest',
    body: checkoutRequest,
    response: buyerOrder,
    handle: async (request) => showOrder(request.site, await checkOut(request.site, visitorOf(request), request.body)),
  }),

  shopRoute({
    method: 'POST',
    path: '/guest-orders/find',
    summary: "A guest's orders, by the email and order password given at checkout",
    body: z.strictObject({ email: emailAddress, order_password: givenPassword }),
    response: z.object({ items: z.array(buyerOrderSummary.extend({ token: z.string(), link: z.string() })) }),
    async handle(request) {
      const { site, body } = request;
      return { items: await findOrdersByPassword(site, body.email, body.order_password, visitorOf(request).address) };
    },
  }),

  shopRoute({
    method: 'POST',
    path: '/guest-orders/mail',
    summary: "Mail the links of a guest's orders to their email. The reply is the same whether or not there are any.",
    body: z.strictObject({ email: emailAddress, language: language.optional() }),
    response: done,
    async handle(request) {
      await requestOrderLinks(request.site, request.body.email, request.body.language, visitorOf(request).address);
      return OK;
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

  ...giftCardRoutes,
];
