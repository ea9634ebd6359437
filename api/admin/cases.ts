import { z } from 'zod';
import { ALERT_STATUSES } from '../../activities/oversight/alerts/tables.js';
import {
  caseFilter,
  countOpenCases,
  dismissCase,
  listCases,
  readCase,
} from '../../activities/oversight/monitor/inbox.js';
import { reviewWatches } from '../../activities/oversight/monitor/monitor.js';
import { emailAddress, reason } from '../../activities/platform/common/schemas.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { moveGuestCredit } from '../../activities/trade/checkout/guest-credit.js';
import { adminRoute } from './route.js';

const caseSummary = z.object({
  id: z.int(),
  kind: z.string(),
  subject: z.string(),
  status: z.enum(['open', 'closed']),
  reason: z.string(),
  reason_zh: z.string(),
  details: z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])),
  actions: z.array(z.object({ name: z.string(), path: z.string() })).describe('Each is a POST to its path'),
  order_id: z.int().nullable(),
  order_no: z.string().nullable(),
  opened_at: z.date(),
  closed_at: z.date().nullable(),
  closed_by: z.string().nullable(),
  resolution: z.string().nullable(),
  resolution_zh: z.string().nullable(),
});

const wholeCase = caseSummary.extend({
  alerts: z.array(
    z.object({
      destination_id: z.int(),
      destination: z.string(),
      status: z.enum(ALERT_STATUSES),
      attempts: z.int(),
      last_error: z.string().nullable(),
      last_error_zh: z.string().nullable(),
    }),
  ),
});

const caseCounts = z.object({ open: z.int(), kinds: z.array(z.object({ kind: z.string(), open: z.int() })) });

export const caseRoutes = [
  adminRoute({
    method: 'GET',
    path: '/cases',
    summary: 'The inbox, with the count of all open cases by kind',
    query: caseFilter,
    response: pageOf(caseSummary).extend({ counts: caseCounts }),
    handle: async ({ site, query }) => ({
      ...(await listCases(site.db, query)),
      counts: await countOpenCases(site.db),
    }),
  }),

  adminRoute({
    method: 'POST',
    path: '/cases/check',
    summary: "Run the monitor's checks now",
    response: caseCounts,
    async handle({ site }) {
      await reviewWatches(site);
      return countOpenCases(site.db);
    },
  }),

  adminRoute({
    method: 'GET',
    path: '/cases/:id',
    summary: 'A case, and what became of its alerts',
    response: wholeCase,
    handle: ({ site, params }) => readCase(site.db, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/cases/:id/dismiss',
    summary: 'Close a case with a note',
    body: z.strictObject({ note: reason }),
    response: wholeCase,
    async handle({ site, caller, params, body }) {
      await dismissCase(site.db, params.id, body.note, caller.username);
      return readCase(site.db, params.id);
    },
  }),

  adminRoute({
    method: 'POST',
    path: '/guests/:buyer_id/move-credit',
    summary: "Move all of a guest's money to a member's wallet",
    body: z.strictObject({ member_email: emailAddress }),
    response: z.object({ amount: z.string(), buyer_id: z.int() }),
    handle: ({ site, caller, params, body }) =>
      moveGuestCredit(site, params.buyer_id, body.member_email, caller.username),
  }),
];
