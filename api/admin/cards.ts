import type { Context } from 'koa';
import { z } from 'zod';
import { CSV_CONTENT_TYPE } from '../../activities/platform/common/csv.js';
import { badRequest } from '../../activities/platform/common/errors.js';
import { idParameter } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { exportBatch, listBatches, readBatch, voidBatch } from '../../activities/trade/cards/batches.js';
import { CARD_STATUSES, findCard, listCards, voidCard } from '../../activities/trade/cards/cards.js';
import { addCards, importCardFile, importProgress } from '../../activities/trade/cards/import.js';
import { fileTooLarge, MAX_CARD_LENGTH, MAX_FILE_BYTES } from '../../activities/trade/cards/limits.js';
import { FILE_FORMATS, formatOfName } from '../../activities/trade/cards/reader/index.js';
import { importReport, progressReport, storedCards } from '../../activities/trade/cards/report.js';
import { readBody } from '../routing/request.js';
import { Download, download } from '../routing/route.js';
import { adminRoute } from './route.js';

const note = z.string().trim().max(500).optional();
const status = z.enum(CARD_STATUSES);

const card = z.object({
  id: z.int(),
  sku_id: z.int(),
  batch_id: z.int(),
  status,
  is_duplicate: z.boolean(),
  order_no: z.string().nullable(),
});

const batch = z.object({
  id: z.int(),
  sku_id: z.int(),
  note: z.string(),
  filename: z.string().nullable(),
  created_by: z.string(),
  created_at: z.date(),
  voided_at: z.date().nullable(),
  counts: z.object({ total: z.int(), available: z.int(), held: z.int(), sold: z.int(), void: z.int() }),
});

// Strict, so that a misspelt `preview` cannot put cards on sale.
const importQuery = z.strictObject({
  preview: z.stringbool().optional().describe('Report what would be imported, and store nothing'),
  allow_duplicates: z.stringbool().optional(),
  filename: z.string().max(255).optional().describe('Kept with the batch. Its ending gives the format.'),
  format: z.enum(FILE_FORMATS).optional().describe('With txt, each whole line is a card'),
  encoding: z.string().max(40).optional().describe('Such as big5. UTF-8, UTF-16 and GBK are recognised.'),
  column: z.string().max(64).optional().describe("The cards' column, by heading or by number from 1"),
  sheet: z.string().max(100).optional(),
  header: z.stringbool().optional().describe('false takes every row as a card, even one that reads like a heading'),
  note,
  progress_key: z.string().max(100).optional().describe('Any text of your own, for `GET /card-imports/{key}`'),
});

/** Refuses from the headers alone what would be a waste to receive. */
function checkUpload(ctx: Context): void {
  if (ctx.request.length > MAX_FILE_BYTES) throw fileTooLarge();
  if (ctx.is('multipart', 'json')) {
    throw badRequest('send the file itself as the body, as `curl --data-binary @FILE` does, and not a form or JSON');
  }
}

function untilCallerLeaves(ctx: Context): AbortSignal {
  const controller = new AbortController();
  ctx.res.once('close', () => controller.abort(badRequest('the connection closed before the import ended')));
  return controller.signal;
}

export const cardRoutes = [
  adminRoute({
    method: 'POST',
    path: '/skus/:id/cards',
    summary: 'Add a list of cards as one batch',
    body: z.strictObject({
      cards: z.array(z.string()).min(1).max(100_000),
      allow_duplicates: z.boolean().optional(),
      note,
    }),
    response: storedCards,
    handle: ({ site, caller, params, body: { cards, ...options } }) =>
      addCards(site, { ...options, sku_id: params.id, created_by: caller.username }, cards),
  }),

  adminRoute({
    method: 'POST',
    path: '/skus/:id/cards/import',
    summary: 'Import cards from a file or pasted text, or preview that',
    upload: 'A TXT, CSV or XLSX file, or pasted text',
    query: importQuery,
    response: importReport,
    async handle({ site, caller, params, query, ctx }) {
      checkUpload(ctx);
      const { format, encoding, column, sheet, header, progress_key, ...options } = query;

      return importCardFile(
        site,
        { ...options, sku_id: params.id, created_by: caller.username },
        {
          format: format ?? formatOfName(query.filename) ?? (ctx.is('text/csv') ? 'csv' : undefined),
          encoding: encoding ?? (ctx.request.charset || undefined),
          column,
          sheet,
          header,
          progressKey: progress_key,
          signal: untilCallerLeaves(ctx),
          receive: () => readBody(ctx, MAX_FILE_BYTES),
        },
      );
    },
  }),

  adminRoute({
    method: 'GET',
    path: '/card-imports/:key',
    summary: 'How far a running import has come',
    response: progressReport,
    handle: async ({ site, params }) => importProgress(site, params.key),
  }),

  adminRoute({
    method: 'GET',
    path: '/card-batches',
    summary: 'List batches of cards',
    query: pageQuery.extend({ sku_id: idParameter.optional() }),
    response: pageOf(batch),
    handle: ({ site, query }) => listBatches(site.db, query),
  }),

  adminRoute({
    method: 'GET',
    path: '/card-batches/:id',
    summary: 'One batch of cards',
    response: batch,
    handle: ({ site, params }) => readBatch(site.db, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/card-batches/:id/cards',
    summary: "List a batch's cards",
    showsSecrets: true,
    query: pageQuery.extend({ status: status.optional() }),
    response: pageOf(card.extend({ secret: z.string().nullable().describe('Null for a read-only operator') })),
    handle: ({ site, caller, params, query }) => listCards(site, params.id, query, caller.role !== 'read_only'),
  }),

  adminRoute({
    method: 'GET',
    path: '/card-batches/:id/export',
    summary: "Download a batch's cards as CSV",
    access: 'operator',
    query: z.strictObject({ status: status.optional() }),
    response: download,
    handle: async ({ site, params, query }) =>
      new Download(`cards-batch-${params.id}.csv`, CSV_CONTENT_TYPE, await exportBatch(site, params.id, query.status)),
  }),

  adminRoute({
    method: 'POST',
    path: '/card-batches/:id/void',
    summary: "Take a batch's unsold cards off sale",
    response: batch.extend({ held_by: z.array(z.string()).describe('Unpaid orders that still hold some of them') }),
    handle: ({ site, params }) => voidBatch(site.db, params.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/cards/search',
    summary: 'Find a card by its text, which is kept out of the URL',
    query: pageQuery,
    body: z.strictObject({ secret: z.string().min(1).max(MAX_CARD_LENGTH) }),
    response: pageOf(card),
    handle: ({ site, query, body }) => findCard(site, body.secret, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/cards/:id/void',
    summary: 'Take one unsold card off sale',
    response: card,
    handle: ({ site, params }) => voidCard(site.db, params.id),
  }),
];
