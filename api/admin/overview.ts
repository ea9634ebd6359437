import { z } from 'zod';
import { readBestSellers } from '../../activities/oversight/overview/best-sellers.js';
import { checklist, readChecklist } from '../../activities/oversight/overview/checklist.js';
import { readSupplies } from '../../activities/oversight/overview/supplies.js';
import { readTakings } from '../../activities/oversight/overview/takings.js';
import { id, localized } from '../../activities/platform/common/schemas.js';
import { exportRoutes } from './exports.js';
import { adminRoute } from './route.js';

const takings = z.object({
  orders: z.int().describe('Those that were paid, even if refunded since'),
  sales: z.string().describe('Less refunds'),
  cost: z.string().describe("Suppliers' charges less their refunds, write-offs, and the recorded cost of own goods"),
  margin: z.string().describe('Sales less cost'),
  refunds: z.string().describe('Already taken off the sales'),
  gateway_fees: z.string().describe("As they report it, or else as their channel's settings say"),
  fee_income: z.string().describe("Channels' fees that buyers paid on top"),
  profit: z.string().describe("The margin, less gateways' fees, with the fee income"),
  lines_without_cost: z.int().describe('Own goods sold with no recorded cost, which count as free'),
});

const lastDays = z.object({ days: z.coerce.number().int().min(1).max(366).default(30).describe('Ending today') });

const supplier = z.object({
  id,
  name: z.string(),
  balance: z.string().nullable(),
  currency: z.string().nullable(),
  pinged_at: z.date().nullable(),
  is_low: z.boolean(),
  has_problem: z.boolean(),
});

const lowSku = z.object({
  sku_id: id,
  product_id: id,
  sku_code: z.string(),
  spec_values: z.record(z.string(), z.unknown()),
  title: localized,
  stock: z.int(),
});

export const overviewRoutes = [
  adminRoute({
    method: 'GET',
    path: '/overview/takings',
    summary: "Sales, cost and profit by the day on which orders were placed, in the shop's time zone",
    query: lastDays,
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
    path: '/overview/best-sellers',
    summary: 'The ten products with the most sales, after refunds',
    query: lastDays,
    response: z.object({
      items: z.array(z.object({ product_id: id, title: localized, quantity: z.int(), sales: z.string() })),
    }),
    handle: ({ site, query }) => readBestSellers(site, query.days),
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
    handle: ({ site }) => readChecklist(site),
  }),

  ...exportRoutes,
];
