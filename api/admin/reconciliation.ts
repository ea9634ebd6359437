import { z } from 'zod';
import { ASPECTS, RUN_TYPES } from '../../activities/oversight/reconciliation/comparison.js';
import {
  listMovements,
  movementFilter,
  movementRequest,
  recordMovement,
} from '../../activities/oversight/reconciliation/movements.js';
import {
  exportFindings,
  findingFilter,
  findingQuery,
  listFindings,
  listRuns,
  readRun,
  runFilter,
} from '../../activities/oversight/reconciliation/reports.js';
import {
  cancelReconciliation,
  requestReconciliation,
  runRequest,
} from '../../activities/oversight/reconciliation/requests.js';
import {
  reconciliationSettings,
  saveReconciliationSettings,
} from '../../activities/oversight/reconciliation/settings.js';
import { OUTCOMES, RUN_STATUSES, SCOPES } from '../../activities/oversight/reconciliation/tables.js';
import { CSV_CONTENT_TYPE } from '../../activities/platform/common/csv.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import { Download, download } from '../routing/route.js';
import { adminRoute } from './route.js';

const counts = z.object({
  total: z.int().describe('Records to check. Each is counted once, under its worst outcome.'),
  matched: z.int(),
  healed: z.int(),
  discrepant: z.int(),
  unchecked: z.int(),
  new_cases: z.int(),
});

const run = counts.extend({
  id: z.int(),
  type: z.enum(RUN_TYPES),
  status: z.enum(RUN_STATUSES),
  period_from: z.date(),
  period_to: z.date(),
  connection_id: z.int().nullable(),
  channel_id: z.int().nullable(),
  requested_by: z.string().nullable().describe('Null for a scheduled run'),
  created_at: z.date(),
  started_at: z.date().nullable(),
  finished_at: z.date().nullable(),
});

const place = { scope: z.enum(SCOPES), counterparty: z.string().describe('Empty for our own books') };

const wholeRun = run.extend({
  parts: z.array(
    counts.extend({
      id: z.int(),
      ...place,
      counterparty_id: z.int(),
      problem: z.string().nullable().describe('Why the run gave up on this counterparty'),
      problem_zh: z.string().nullable(),
    }),
  ),
});

const finding = z.object({
  id: z.int(),
  part_id: z.int(),
  ...place,
  reference: z.string(),
  outcome: z.enum(OUTCOMES),
  aspect: z.enum(ASPECTS),
  ours: z.string().nullable(),
  theirs: z.string().nullable(),
  ours_zh: z.string().nullable(),
  theirs_zh: z.string().nullable(),
  note: z.string().nullable(),
  note_zh: z.string().nullable(),
  case_id: z.int().nullable(),
  case_status: z.enum(['open', 'closed']).nullable(),
});

const movement = z.object({
  id: z.int(),
  account: z.string(),
  amount: z.string(),
  note: z.string(),
  recorded_by: z.string(),
  created_at: z.date(),
});

export const reconciliationRoutes = [
  adminRoute({
    method: 'POST',
    path: '/reconciliations',
    summary: 'Reconcile a period with suppliers, gateways and our own books',
    body: runRequest,
    response: wholeRun,
    handle: ({ site, caller, body }) => requestReconciliation(site, body, caller.username),
  }),

  adminRoute({
    method: 'GET',
    path: '/reconciliations',
    summary: 'List reconciliations',
    query: runFilter,
    response: pageOf(run),
    handle: ({ site, query }) => listRuns(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/reconciliations/:id',
    summary: "A reconciliation's progress and counts, by counterparty",
    response: wholeRun,
    handle: ({ site, params }) => readRun(site.db, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/reconciliations/:id/cancel',
    summary: 'Stop a reconciliation, and keep what it has found',
    response: wholeRun,
    handle: ({ site, params }) => cancelReconciliation(site, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/reconciliations/:id/findings',
    summary: "List what did not simply match, with both sides' values",
    query: findingQuery,
    response: pageOf(finding),
    handle: ({ site, params, query }) => listFindings(site.db, params.id, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/reconciliations/:id/export',
    summary: "Download a reconciliation's findings as CSV",
    query: findingFilter,
    response: download,
    handle: async ({ site, params, query }) =>
      new Download(
        `reconciliation-${params.id}.csv`,
        CSV_CONTENT_TYPE,
        await exportFindings(site.db, params.id, query),
      ),
  }),

  adminRoute({
    method: 'POST',
    path: '/balance-movements',
    summary: 'Record a top-up or a withdrawal made at a supplier or a gateway, so that its balance reconciles',
    body: movementRequest,
    response: movement,
    handle: ({ site, caller, body }) => recordMovement(site.db, body, caller.username),
  }),

  adminRoute({
    method: 'GET',
    path: '/balance-movements',
    summary: 'List recorded top-ups and withdrawals',
    query: movementFilter,
    response: pageOf(movement),
    handle: ({ site, query }) => listMovements(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/settings/reconciliation',
    summary: 'When reconciliation runs by itself, and what it covers',
    response: reconciliationSettings.schema,
    handle: ({ site }) => readSettings(site, reconciliationSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/reconciliation',
    summary: 'Set when reconciliation runs by itself, and what it covers',
    access: 'owner',
    body: reconciliationSettings.schema,
    response: reconciliationSettings.schema,
    handle: ({ site, body }) => saveReconciliationSettings(site, body),
  }),
];
