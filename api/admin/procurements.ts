import { z } from 'zod';
import { done, id, localized, OK, reason } from '../../activities/platform/common/schemas.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { takeCorrection } from '../../activities/trade/procurement/corrections.js';
import { listProcurements, procurementFilter, readProcurement } from '../../activities/trade/procurement/lists.js';
import {
  cancelProcurement,
  retryProcurement,
  writeOffProcurement,
} from '../../activities/trade/procurement/operator-actions.js';
import { refundMissingUnits } from '../../activities/trade/procurement/short-delivery.js';
import { PURCHASE_STATUSES } from '../../activities/trade/procurement/tables.js';
import { adminRoute } from './route.js';
import { replyWith, verdictReply } from './verdict.js';

const procurement = z.object({
  id: z.int(),
  source_type: z.enum(['outbound', 'inbound']),
  status: z.string(),
  failure_reason: z.string().nullable(),
  failure_reason_zh: z.string().nullable(),
  counterparty: z.string().nullable(),
  connection_id: z.int().nullable(),
  buyer_id: z.int(),
  order_id: z.int(),
  order_no: z.string(),
  line_id: z.int(),
  line_no: z.string(),
  sku_id: z.int(),
  title: localized,
  quantity: z.int(),
  amount: z.string(),
  trace_id: z.string().nullable(),
  created_at: z.date(),
});

const purchase = z.object({
  id: z.int(),
  number: z.string().describe('The `downstream_order_no` that the supplier knows'),
  status: z.enum(PURCHASE_STATUSES),
  supplier: z.string(),
  connection_id: z.int(),
  source_id: z.int(),
  supplier_order_id: z.int().nullable(),
  supplier_order_no: z.string().nullable(),
  listed_amount: z.string(),
  amount: z.string().nullable(),
  refunded_amount: z.string(),
  refunded_outside_wallet: z.string().describe('The part of `refunded_amount` that did not go to our wallet there'),
  currency: z.string().nullable(),
  exchange_rate: z.string(),
  cost: z.string().nullable(),
  failures: z.int(),
  last_error: z.string().nullable(),
  last_error_zh: z.string().nullable(),
  created_at: z.date(),
});

const event = z.object({
  kind: z.string(),
  outcome: z.string(),
  detail: z.string(),
  detail_zh: z.string(),
  created_at: z.date(),
});

const acceptLoss = z.boolean().default(false).describe('Buy even if it costs more than the line earns');

export const procurementRoutes = [
  adminRoute({
    method: 'GET',
    path: '/procurements',
    summary: 'List what we buy from suppliers, or what peers buy from us',
    query: procurementFilter,
    response: pageOf(procurement),
    handle: ({ site, query }) => listProcurements(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/procurements/:id',
    summary: 'An outbound procurement with its purchases, attempts and callbacks',
    response: procurement.extend({ purchases: z.array(purchase), events: z.array(event) }),
    handle: ({ site, params }) => readProcurement(site.db, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/procurements/:id/retry',
    summary: 'Try an exception again',
    body: z.strictObject({ accept_loss: acceptLoss }),
    response: done,
    async handle({ site, params, body, caller }) {
      await retryProcurement(site, params.id, { operator: caller.username, acceptsLoss: body.accept_loss });
      return OK;
    },
  }),

  adminRoute({
    method: 'POST',
    path: '/procurements/:id/switch-source',
    summary: "Try an exception again at one of the SKU's sources",
    body: z.strictObject({ source_id: id, accept_loss: acceptLoss }),
    response: done,
    async handle({ site, params, body, caller }) {
      const retry = { operator: caller.username, sourceId: body.source_id, acceptsLoss: body.accept_loss };
      await retryProcurement(site, params.id, retry);
      return OK;
    },
  }),

  adminRoute({
    method: 'POST',
    path: '/procurements/:id/cancel',
    summary: 'Cancel the line and refund it, upstream first',
    body: z.strictObject({ reason }),
    response: verdictReply,
    handle: async ({ site, params, body, caller }) =>
      replyWith(await cancelProcurement(site, params.id, { reason: body.reason, by: caller.username })),
  }),

  adminRoute({
    method: 'POST',
    path: '/procurements/:id/refund-missing',
    summary: 'Refund the units that a short delivery lacked',
    response: z.object({ amount: z.string() }),
    handle: async ({ site, params, caller }) => ({
      amount: await refundMissingUnits(site, params.id, caller.username),
    }),
  }),

  adminRoute({
    method: 'POST',
    path: '/procurements/:id/take-correction',
    summary: 'Read a delivered order from the supplier again, and give the buyer what it shows now',
    response: z.object({ is_changed: z.boolean() }),
    handle: async ({ site, params, caller }) => ({
      is_changed: await takeCorrection(site, params.id, caller.username),
    }),
  }),

  adminRoute({
    method: 'POST',
    path: '/procurements/:id/write-off',
    summary: 'Give up on a supplier that neither delivers nor cancels: book our loss and repay the buyer',
    access: 'owner',
    body: z.strictObject({
      reason,
      nothing_bought: z.boolean().default(false).describe('An unknown purchase made no order there, so book no loss'),
    }),
    response: done,
    async handle({ site, params, body, caller }) {
      const writeOff = { reason: body.reason, by: caller.username, nothingBought: body.nothing_bought };
      await writeOffProcurement(site, params.id, writeOff);
      return OK;
    },
  }),
];
