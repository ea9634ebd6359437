import { z } from 'zod';
import { CSV_CONTENT_TYPE } from '../../activities/platform/common/csv.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import {
  changeCoupon,
  couponChanges,
  couponFilter,
  couponView,
  createCoupon,
  deleteCoupon,
  listCoupons,
  newCoupon,
  readCoupon,
} from '../../activities/trade/discounts/coupons.js';
import {
  disableGiftCard,
  disableGiftCardBatch,
  exportGiftCards,
  giftCardBatchView,
  giftCardView,
  issueGiftCards,
  listGiftCardBatches,
  listGiftCards,
  newGiftCardBatch,
  readGiftCardBatch,
} from '../../activities/trade/discounts/gift-cards.js';
import {
  changePromotion,
  createPromotion,
  deletePromotion,
  listPromotions,
  newPromotion,
  promotionChanges,
  promotionFilter,
  promotionView,
  readPromotion,
} from '../../activities/trade/discounts/promotions.js';
import { GIFT_CARD_STATUSES } from '../../activities/trade/discounts/tables.js';
import { Download, download } from '../routing/route.js';
import { adminRoute } from './route.js';

export const discountRoutes = [
  adminRoute({
    method: 'GET',
    path: '/coupons',
    summary: 'List coupons, or find them by part of a code',
    query: couponFilter,
    response: pageOf(couponView),
    handle: ({ site, query }) => listCoupons(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/coupons',
    summary: 'Add a coupon',
    body: newCoupon,
    response: couponView,
    handle: ({ site, body }) => createCoupon(site.db, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/coupons/:id',
    summary: 'A coupon, and how often it has been used',
    response: couponView,
    handle: ({ site, params }) => readCoupon(site.db, params.id),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/coupons/:id',
    summary: 'Change a coupon. Orders that have it keep their discount.',
    body: couponChanges,
    response: couponView,
    handle: ({ site, params, body }) => changeCoupon(site.db, params.id, body),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/coupons/:id',
    summary: 'Delete a coupon that no order has used',
    response: done,
    handle: ({ site, params }) => deleteCoupon(site.db, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'GET',
    path: '/promotions',
    summary: 'List promotions',
    query: promotionFilter,
    response: pageOf(promotionView),
    handle: ({ site, query }) => listPromotions(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/promotions',
    summary: "Add a promotion, which lowers one product's prices by itself",
    body: newPromotion,
    response: promotionView,
    handle: ({ site, body }) => createPromotion(site.db, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/promotions/:id',
    summary: 'A promotion',
    response: promotionView,
    handle: ({ site, params }) => readPromotion(site.db, params.id),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/promotions/:id',
    summary: 'Change a promotion',
    body: promotionChanges,
    response: promotionView,
    handle: ({ site, params, body }) => changePromotion(site.db, params.id, body),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/promotions/:id',
    summary: 'Delete a promotion. Orders keep the prices that it gave them.',
    response: done,
    handle: ({ site, params }) => deletePromotion(site.db, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'GET',
    path: '/gift-card-batches',
    summary: 'List batches of gift cards',
    query: pageQuery,
    response: pageOf(giftCardBatchView).extend({
      outstanding: z.string().describe('The worth of all that can still be redeemed'),
    }),
    handle: ({ site, query }) => listGiftCardBatches(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/gift-card-batches',
    summary: 'Make a batch of gift cards',
    body: newGiftCardBatch,
    response: giftCardBatchView.extend({ codes: z.array(z.string()) }),
    handle: ({ site, body, caller }) => issueGiftCards(site, body, caller.username),
  }),

  adminRoute({
    method: 'GET',
    path: '/gift-card-batches/:id',
    summary: 'A batch of gift cards',
    response: giftCardBatchView,
    handle: ({ site, params }) => readGiftCardBatch(site.db, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/gift-card-batches/:id/cards',
    summary: "A batch's gift cards, with their codes",
    access: 'operator',
    query: pageQuery.extend({ status: z.enum(GIFT_CARD_STATUSES).optional() }),
    response: pageOf(giftCardView),
    handle: ({ site, params, query }) => listGiftCards(site, params.id, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/gift-card-batches/:id/export',
    summary: "Download a batch's gift cards as CSV",
    access: 'operator',
    response: download,
    handle: async ({ site, params }) =>
      new Download(`gift-cards-${params.id}.csv`, CSV_CONTENT_TYPE, await exportGiftCards(site, params.id)),
  }),

  adminRoute({
    method: 'POST',
    path: '/gift-card-batches/:id/disable',
    summary: "Disable a batch's gift cards that have not been redeemed",
    response: giftCardBatchView,
    handle: ({ site, params }) => disableGiftCardBatch(site.db, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/gift-cards/:id/disable',
    summary: 'Disable one gift card',
    response: done,
    handle: ({ site, params }) => disableGiftCard(site.db, params.id).then(() => OK),
  }),
];
