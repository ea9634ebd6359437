import { z } from 'zod';
import { pageOf } from '../../activities/platform/db/paging.js';
import { generalSettings } from '../../activities/platform/settings/general.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import { category } from '../../activities/trade/catalog/categories.js';
import {
  listShopCategories,
  listShopProducts,
  readShopProduct,
  shopFilter,
  shopProduct,
  shopProductSummary,
} from '../../activities/trade/catalog/shop-view.js';
import { shopRoute } from './route.js';

export const catalogRoutes = [
  shopRoute({
    method: 'GET',
    path: '/site',
    summary: "The shop's name, currency and contact details",
    response: z.object({ name: z.string(), currency: z.string(), contact: z.string() }),
    async handle({ site }) {
      const { site_name, contact } = await readSettings(site, generalSettings);
      return { name: site_name, currency: site.config.currency, contact };
    },
  }),

  shopRoute({
    method: 'GET',
    path: '/categories',
    summary: "Every category that has goods on sale, in the shop's order",
    response: z.object({ items: z.array(category) }),
    handle: async ({ site }) => ({ items: await listShopCategories(site.db) }),
  }),

  shopRoute({
    method: 'GET',
    path: '/products',
    summary: "Browse or search the goods on sale, in the shop's order",
    query: shopFilter,
    response: pageOf(shopProductSummary),
    handle: ({ site, caller, query }) => listShopProducts(site.db, caller?.id, query),
  }),

  shopRoute({
    method: 'GET',
    path: '/products/:slug',
    summary: "A product with the caller's prices, its stock and its form",
    response: shopProduct,
    handle: ({ site, caller, params }) => readShopProduct(site.db, caller?.id, params.slug),
  }),
];
