import { z } from 'zod';
import { done, OK } from '../../../activities/platform/common/schemas.js';
import { adminSku, readSku } from '../../../activities/trade/catalog/admin-view.js';
import {
  addSource,
  listSources,
  newSource,
  removeSource,
  reorderSources,
  settleLabel,
  sourceSequence,
  sourceView,
  switchSource,
  unpinPrice,
} from '../../../activities/trade/suppliers/sources.js';
import { adminRoute } from '../route.js';

const sourceList = z.object({ items: z.array(sourceView) });

export const sourceRoutes = [
  adminRoute({
    method: 'GET',
    path: '/skus/:id/sources',
    summary: "List a resold SKU's sources, in the operator's order",
    response: sourceList,
    handle: async ({ site, params }) => ({ items: await listSources(site, params.id) }),
  }),

  adminRoute({
    method: 'POST',
    path: '/skus/:id/sources',
    summary: 'Add a fallback source to a resold SKU',
    body: newSource,
    response: sourceView,
    handle: ({ site, params, body }) => addSource(site, params.id, body),
  }),

  adminRoute({
    method: 'PUT',
    path: '/skus/:id/sources/order',
    summary: "Put a SKU's sources in order",
    body: sourceSequence,
    response: sourceList,
    handle: async ({ site, params, body }) => ({ items: await reorderSources(site, params.id, body.source_ids) }),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/sources/:id',
    summary: 'Switch a source on or off',
    body: z.strictObject({ is_enabled: z.boolean() }),
    response: sourceView,
    handle: ({ site, params, body }) => switchSource(site, params.id, body.is_enabled),
  }),

  adminRoute({
    method: 'POST',
    path: '/sources/:id/follow-label',
    summary: "After the supplier changed its SKU: give ours the supplier's new label, and sell again",
    response: sourceView,
    handle: ({ site, params, caller }) => settleLabel(site, params.id, 'follow', caller.username),
  }),

  adminRoute({
    method: 'POST',
    path: '/sources/:id/keep-label',
    summary: 'After the supplier changed its SKU: say that our label is true of it, and sell again',
    response: sourceView,
    handle: ({ site, params, caller }) => settleLabel(site, params.id, 'keep', caller.username),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/sources/:id',
    summary: 'Remove a source',
    response: done,
    handle: ({ site, params }) => removeSource(site, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/skus/:id/unpin-price',
    summary: "Let a resold SKU's price follow its supplier's again",
    response: adminSku,
    handle: ({ site, params }) => unpinPrice(site, params.id).then(() => readSku(site.db, params.id)),
  }),
];
