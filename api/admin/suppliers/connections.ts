import { z } from 'zod';
import { done, OK } from '../../../activities/platform/common/schemas.js';
import { pageOf } from '../../../activities/platform/db/paging.js';
import {
  connectionChanges,
  connectionFilter,
  connectionView,
  newConnection,
} from '../../../activities/trade/suppliers/connection-schemas.js';
import {
  changeConnection,
  createConnection,
  deleteConnection,
  findConnection,
  listConnections,
  viewOfConnection,
} from '../../../activities/trade/suppliers/connections.js';
import { testConnection } from '../../../activities/trade/suppliers/ping.js';
import { adminRoute } from '../route.js';

export const connectionRoutes = [
  adminRoute({
    method: 'GET',
    path: '/connections',
    summary: 'List connections to suppliers',
    query: connectionFilter,
    response: pageOf(connectionView),
    handle: ({ site, query }) => listConnections(site, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/connections',
    summary: 'Connect a supplier',
    body: newConnection,
    response: connectionView,
    handle: async ({ site, body }) => viewOfConnection(site, await createConnection(site, body)),
  }),

  adminRoute({
    method: 'GET',
    path: '/connections/:id',
    summary: 'Read a connection',
    response: connectionView,
    handle: async ({ site, params }) => viewOfConnection(site, await findConnection(site.db, params.id)),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/connections/:id',
    summary: 'Change, disable or enable a connection; a new rate, markup or rounding reprices its goods',
    body: connectionChanges,
    response: connectionView,
    handle: async ({ site, params, body }) => viewOfConnection(site, await changeConnection(site, params.id, body)),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/connections/:id',
    summary: 'Delete a connection that has no goods or purchases',
    response: done,
    handle: ({ site, params }) => deleteConnection(site.db, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/connections/:id/ping',
    summary: 'Test a connection and refresh its balance; `problem` says what is wrong',
    response: connectionView.extend({ ok: z.boolean() }),
    async handle({ site, params }) {
      const { connection, problem } = await testConnection(site, await findConnection(site.db, params.id));
      return { ...viewOfConnection(site, connection), problem, ok: problem === null };
    },
  }),
];
