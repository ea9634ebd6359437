import { pageOf, pageQuery } from '../../../activities/platform/db/paging.js';
import {
  importRequest,
  listRunProblems,
  listRuns,
  readRun,
  requestImport,
  requestSync,
  runFilter,
  runProblem,
  runView,
} from '../../../activities/trade/suppliers/runs.js';
import { adminRoute } from '../route.js';

export const runRoutes = [
  adminRoute({
    method: 'POST',
    path: '/connections/:id/sync',
    summary: "Sync a supplier's goods now, or right after the sync that is under way",
    response: runView,
    handle: ({ site, params }) => requestSync(site.db, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/connections/:id/imports',
    summary: "Map a batch or a category of a supplier's products; those that are mapped already are left alone",
    body: importRequest,
    response: runView,
    handle: ({ site, params, body }) => requestImport(site, params.id, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/catalog-runs',
    summary: 'List recent syncs and imports',
    query: runFilter,
    response: pageOf(runView),
    handle: ({ site, query }) => listRuns(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/catalog-runs/:id',
    summary: 'Read the progress of a sync or an import',
    response: runView,
    handle: ({ site, params }) => readRun(site.db, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/catalog-runs/:id/problems',
    summary: 'List the products that a sync or an import had trouble with',
    query: pageQuery,
    response: pageOf(runProblem),
    handle: ({ site, params, query }) => listRunProblems(site.db, params.id, query),
  }),
];
