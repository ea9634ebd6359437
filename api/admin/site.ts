import { z } from 'zod';
import { runAudit } from '../../activities/oversight/audit/audit.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { sweepNow } from '../../activities/platform/outbox/schedules.js';
import { subjects } from '../../activities/subjects.js';
import { adminRoute } from './route.js';

export const siteRoutes = [
  adminRoute({
    method: 'GET',
    path: '/site',
    summary: 'What this site was started with',
    response: z.object({
      currency: z.string(),
      public_url: z.string(),
      temporal_namespace: z.string(),
      temporal_ui_url: z.string().nullable(),
    }),
    handle: async ({ site: { config } }) => ({
      currency: config.currency,
      public_url: config.publicUrl,
      temporal_namespace: config.temporal.namespace,
      temporal_ui_url: config.temporal.uiUrl ?? null,
    }),
  }),

  adminRoute({
    method: 'GET',
    path: '/books',
    summary: 'Check the books, as `waystation audit` does',
    response: z.object({
      checks: z.array(z.object({ rule: z.string(), rule_zh: z.string(), breaches: z.array(z.string()) })),
    }),
    handle: async ({ site }) => ({ checks: await runAudit(site.db, subjects) }),
  }),

  adminRoute({
    method: 'POST',
    path: '/sweep',
    summary: 'Restart open work that has no running workflow, and have the rest look again',
    response: done,
    handle: ({ site }) => sweepNow(site.db, 'wake').then(() => OK),
  }),
];
