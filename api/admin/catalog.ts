import { z } from 'zod';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import {
  adminProduct,
  adminProductSummary,
  adminSku,
  listProducts,
  productFilter,
  readProduct,
  readSku,
} from '../../activities/trade/catalog/admin-view.js';
import {
  bulkChanges,
  bulkPricePreview,
  bulkPriceQuestion,
  changeProducts,
  previewPrices,
} from '../../activities/trade/catalog/bulk.js';
import {
  category,
  categoryChanges,
  changeCategory,
  createCategory,
  deleteCategory,
  listCategoriesWithCounts,
  newCategory,
} from '../../activities/trade/catalog/categories.js';
import { imageLink } from '../../activities/trade/catalog/fields.js';
import { imageKeeper, withKeptIcon } from '../../activities/trade/catalog/image-links.js';
import { MAX_IMAGE_BYTES, storeImage } from '../../activities/trade/catalog/images.js';
import {
  changeLevel,
  createLevel,
  levelChanges,
  listLevels,
  memberLevel,
  newLevel,
} from '../../activities/trade/catalog/levels.js';
import { changeProduct, createProduct, newProduct, productChanges } from '../../activities/trade/catalog/products.js';
import { addSku, changeSku, newSku, skuChanges } from '../../activities/trade/catalog/skus.js';
import { readBody } from '../routing/request.js';
import { adminRoute } from './route.js';
import { storefrontRoutes } from './storefront.js';

const categoryRoutes = [
  adminRoute({
    method: 'GET',
    path: '/categories',
    summary: "The whole category tree, in the shop's order",
    response: z.object({ items: z.array(category.extend({ product_count: z.int() })) }),
    handle: async ({ site }) => ({ items: await listCategoriesWithCounts(site.db) }),
  }),

  adminRoute({
    method: 'POST',
    path: '/categories',
    summary: 'Add a category',
    body: newCategory,
    response: category,
    handle: async ({ site, body }) => createCategory(site.db, await withKeptIcon(site, body)),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/categories/:id',
    summary: 'Edit or move a category',
    body: categoryChanges,
    response: category,
    handle: async ({ site, params, body }) => changeCategory(site.db, params.id, await withKeptIcon(site, body)),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/categories/:id',
    summary: 'Delete an empty category',
    response: done,
    handle: ({ site, params }) => deleteCategory(site.db, params.id).then(() => OK),
  }),
];

const levelRoutes = [
  adminRoute({
    method: 'GET',
    path: '/levels',
    summary: 'List member levels',
    query: pageQuery,
    response: pageOf(memberLevel),
    handle: ({ site, query }) => listLevels(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/levels',
    summary: 'Add a member level',
    body: newLevel,
    response: memberLevel,
    handle: async ({ site, body }) => createLevel(site.db, await withKeptIcon(site, body)),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/levels/:id',
    summary: 'Edit a member level, or switch it off',
    body: levelChanges,
    response: memberLevel,
    handle: async ({ site, params, body }) => changeLevel(site.db, params.id, await withKeptIcon(site, body)),
  }),
];

const productRoutes = [
  adminRoute({
    method: 'GET',
    path: '/products',
    summary: 'List or search products',
    query: productFilter,
    response: pageOf(adminProductSummary),
    handle: ({ site, query }) => listProducts(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/products',
    summary: 'Add a product with its SKUs',
    body: newProduct,
    response: adminProduct,
    handle: ({ site, body }) => createProduct(site, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/products/bulk/preview',
    summary: "What a change of many products' prices would do",
    onlyReads: true,
    body: bulkPriceQuestion,
    response: bulkPricePreview,
    handle: ({ site, body }) => previewPrices(site.db, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/products/bulk',
    summary: 'Reprice, move, list or delist many products',
    body: bulkChanges,
    response: z.object({ changed: z.int() }),
    handle: ({ site, body }) => changeProducts(site, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/products/:id',
    summary: 'A product with its SKUs, stock and cost',
    response: adminProduct,
    handle: ({ site, params }) => readProduct(site.db, params.id),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/products/:id',
    summary: 'Edit a product, or take it off sale',
    body: productChanges,
    response: adminProduct,
    handle: ({ site, params, body }) => changeProduct(site, params.id, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/products/:id/skus',
    summary: 'Add a SKU to a product',
    body: newSku,
    response: adminSku,
    handle: ({ site, params, body }) => addSku(site, params.id, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/skus/:id',
    summary: 'A SKU with its stock and cost',
    response: adminSku,
    handle: ({ site, params }) => readSku(site.db, params.id),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/skus/:id',
    summary: "Edit a SKU's prices, supply or stock, or take it off sale",
    body: skuChanges,
    response: adminSku,
    handle: ({ site, params, body }) => changeSku(site, params.id, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/images',
    summary: 'Upload an image for a product, category or level',
    upload: 'A PNG, JPEG, GIF or WebP file of at most 5 MiB',
    response: z.object({ path: z.string() }),
    handle: async ({ site, ctx }) => ({ path: await storeImage(site.db, await readBody(ctx, MAX_IMAGE_BYTES)) }),
  }),

  adminRoute({
    method: 'POST',
    path: '/images/copy',
    summary: 'Copy an image from another host',
    body: z.strictObject({ url: imageLink }),
    response: z.object({ path: z.string() }),
    handle: async ({ site, body }) => ({ path: await imageKeeper(site).one('url', body.url) }),
  }),
];

export const catalogRoutes = [...categoryRoutes, ...levelRoutes, ...productRoutes, ...storefrontRoutes];
