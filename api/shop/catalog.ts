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
import { contactFields, contactUrl } from '../../activities/trade/storefront/contacts.js';
import { listPages, pageSummary, readPage, shopPage } from '../../activities/trade/storefront/pages.js';
import { storefrontSettings } from '../../activities/trade/storefront/settings.js';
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
    path: '/storefront',
    summary: "The shop's logo, colour, announcement, banners, contacts and pages",
    response: storefrontSettings.schema.extend({
      contacts: z.array(contactFields.extend({ url: z.string().nullable().describe('What a tap opens') })),
      pages: z.array(pageSummary),
    }),
    async handle({ site }) {
      const { contacts, ...look } = await readSettings(site, storefrontSettings);
      const linked = contacts.map((contact) => ({ ...contact, url: contactUrl(contact) }));
      return { ...look, contacts: linked, pages: await listPages(site.db) };
    },
  }),

  shopRoute({
    method: 'GET',
    path: '/pages/:slug',
    summary: "One of the shop's own pages, such as its terms",
    response: shopPage,
    handle: ({ site, params }) => readPage(site.db, params),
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
