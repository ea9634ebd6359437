import { z } from 'zod';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import {
  changePage,
  createPage,
  deletePage,
  listPages,
  newPage,
  pageChanges,
  pageSummary,
  readPage,
  shopPage,
} from '../../activities/trade/storefront/pages.js';
import { saveStorefront, storefrontSettings } from '../../activities/trade/storefront/settings.js';
import { adminRoute } from './route.js';

export const storefrontRoutes = [
  adminRoute({
    method: 'GET',
    path: '/settings/storefront',
    summary: "The shop's logo, colour, announcement, banners and contacts",
    response: storefrontSettings.schema,
    handle: ({ site }) => readSettings(site, storefrontSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/storefront',
    summary: "Set the shop's logo, colour, announcement, banners and contacts",
    access: 'owner',
    body: storefrontSettings.schema,
    response: storefrontSettings.schema,
    handle: ({ site, body }) => saveStorefront(site, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/pages',
    summary: "The shop's own pages, such as terms and help, in the shop's order",
    response: z.object({ items: z.array(pageSummary) }),
    handle: async ({ site }) => ({ items: await listPages(site.db) }),
  }),

  adminRoute({
    method: 'POST',
    path: '/pages',
    summary: 'Add a page to the shop',
    body: newPage,
    response: shopPage,
    handle: ({ site, body }) => createPage(site, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/pages/:id',
    summary: 'A page with its text',
    response: shopPage,
    handle: ({ site, params }) => readPage(site.db, params),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/pages/:id',
    summary: 'Edit a page',
    body: pageChanges,
    response: shopPage,
    handle: ({ site, params, body }) => changePage(site, params.id, body),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/pages/:id',
    summary: 'Delete a page',
    response: done,
    handle: ({ site, params }) => deletePage(site.db, params.id).then(() => OK),
  }),
];
