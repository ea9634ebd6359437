import { done, OK } from '../../../activities/platform/common/schemas.js';
import { pageOf } from '../../../activities/platform/db/paging.js';
import { adminProduct, readProduct } from '../../../activities/trade/catalog/admin-view.js';
import {
  listMappings,
  mapProduct,
  mappingFilter,
  mappingView,
  newMapping,
  syncMapping,
  unmap,
} from '../../../activities/trade/suppliers/mappings.js';
import { adminRoute } from '../route.js';

export const mappingRoutes = [
  adminRoute({
    method: 'POST',
    path: '/connections/:id/mappings',
    summary: "Resell one of a supplier's products; a repeat returns the same local product",
    body: newMapping,
    response: adminProduct,
    handle: async ({ site, params, body }) => readProduct(site.db, await mapProduct(site, params.id, body)),
  }),

  adminRoute({
    method: 'GET',
    path: '/mappings',
    summary: 'List mapped products',
    query: mappingFilter,
    response: pageOf(mappingView),
    handle: ({ site, query }) => listMappings(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/mappings/:id/sync',
    summary: 'Sync one product now, and copy its images again',
    response: mappingView,
    handle: ({ site, params }) => syncMapping(site, params.id),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/mappings/:id',
    summary: 'Unmap a product, which delists it unless it has other sources',
    response: done,
    handle: ({ site, params }) => unmap(site, params.id).then(() => OK),
  }),
];
