import { z } from 'zod';
import {
  browseCategories,
  browseProducts,
  browseQuery,
  previewPrices,
  previewRequest,
  pricePreview,
  supplierCategoryView,
  supplierProductPage,
} from '../../../activities/trade/suppliers/browse.js';
import { adminRoute } from '../route.js';

export const browseRoutes = [
  adminRoute({
    method: 'GET',
    path: '/connections/:id/categories',
    summary: "List a supplier's categories",
    response: z.object({ items: z.array(supplierCategoryView) }),
    handle: async ({ site, params }) => ({ items: await browseCategories(site, params.id) }),
  }),

  adminRoute({
    method: 'GET',
    path: '/connections/:id/products',
    summary: "Browse a supplier's products, with what each would sell for here and whether it is mapped",
    query: browseQuery,
    response: supplierProductPage,
    handle: ({ site, params, query }) => browseProducts(site, params.id, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/connections/:id/price-preview',
    summary: 'Try a rate, markup and rounding without saving them',
    body: previewRequest,
    response: pricePreview,
    handle: ({ site, params, body }) => previewPrices(site, params.id, body),
  }),
];
