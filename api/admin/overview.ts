import { z } from 'zod';
import { checklist, readChecklist } from '../../activities/oversight/overview/checklist.js';
import { readSupplies } from '../../activities/oversight/overview/supplies.js';
import { readTakings } from '../../activities/oversight/overview/takings.js';
import { id, localized } from '../../activities/platform/common/schemas.js';
import { adminRoute } from './route.js';

const takings = z.object({
  orders: z.int().describe('Those that were paid, even if refunded since'),
  sales: z.string().describe('Less refunds'),
  cost: z.string().describe("Suppliers' charges less their refunds, with write-offs. Own stock has no recorded cost."),
  margin: z.string(),
});

const supplier = z.object({
  id,
  name: z.string(),
  balance: z.string().nullable(),
  currency: z.string().nullable(),
  pinged_at: z.date().nullable(),
  is_low: z.boolean(),
  has_problem: z.boolean(),
});

const lowSku = z.object({ sku_id: id, product_id: id, sku_code: z.string(), title: localized, stock: z.int() });

export const overviewRoutes = [
  adminRoute({
    method: 'GET',
    path: '/overview/takings',
    summary: "Sales, cost and margin by the day on which orders were placed, in the shop's time zone",
    query: z.object({ days: z.coerce.number().int().min(1).max(366).default(30).describe('Ending today') }),
    response: z.object({
      currency: z.string(),
      time_zone: z.string(),
      days: z.array(takings.extend({ day: z.string() })),
      total: takings,
    }),
    handle: ({ site, query }) => readTakings(site, query.days),
  }),

  adminRoute({
    method: 'GET',
    path: '/overview/supplies',
    summary: 'Balances at suppliers, and own goods that are running out: the ten most urgent of each',
    response: z.object({ suppliers: z.array(supplier), low_stock: z.array(lowSku) }),
    handle: ({ site }) => readSupplies(site),
  }),

  adminRoute({
    method: 'GET',
    path: '/overview/checklist',
    summary: 'The steps to a first sale',
    response: checklist,
    handle: ({ site }) => readChecklist(site.db),
  }),
];
