import type { Context } from 'koa';
import { z } from 'zod';
import { CSV_CONTENT_TYPE } from '../../activities/platform/common/csv.js';
import { badRequest } from '../../activities/platform/common/errors.js';
import { rule } from '../../activities/platform/common/issues.js';
import { money } from '../../activities/platform/common/money.js';
import { idParameter } from '../../activities/platform/common/schemas.js';
import { both } from '../../activities/platform/common/wording.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { changeBatch, exportBatch, listBatches, readBatch, voidBatch } from '../../activities/trade/cards/batches.js';
import { cardProblem } from '../../activities/trade/cards/card-text.js';
import { CARD_STATUSES, findCard, listCards, voidCard } from '../../activities/trade/cards/cards.js';
import { addCards, importCardFile, importProgress } from '../../activities/trade/cards/import.js';
import { fileTooLarge, MAX_CARD_LENGTH, MAX_FILE_BYTES } from '../../activities/trade/cards/limits.js';
import { FILE_FORMATS, formatOfName, type ReadOptions } from '../../activities/trade/cards/reader/index.js';
import { linesPerCard } from '../../activities/trade/cards/reader/question.js';
import { importQuestion, importReport, progressReport, storedCards } from '../../activities/trade/cards/report.js';
import { readBody } from '../routing/request.js';
import { Download, download } from '../routing/route.js';
import { adminRoute } from './route.js';

const note = z.string().trim().max(500).optional();
const unitCost = money.describe("What one card cost you. Without it, the SKU's cost counts.");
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
  unit_cost: z.string().nullable(),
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
  columns: z
    .string()
    .max(1000)
    .regex(
      /^[^,，]+([,，][^,，]+)*$/,
      rule('must be headings or numbers with commas between, such as 1,2', '请填写标题或序号，用逗号隔开，例如 1,2'),
    )
    .optional()
    .describe('Columns to join into one card, in this order, such as `1,2` or `卡号,卡密`'),
  lines_per_card: linesPerCard
    .optional()
    .describe('Lines to join into one card. `block` joins up to a blank line; 1 says that each line is a whole card.'),
  separator: z
    .string()
    .max(20)
    .refine(
      (text) => !cardProblem(text),
      rule('must hold no line break or control character', '不能含有换行或控制字符'),
    )
    .optional()
    .describe('Put between the joined columns or lines. The default is `----`.'),
  with_headings: z.stringbool().optional().describe("Put each column's heading before its cell"),
  allow_incomplete: z.stringbool().optional().describe('Let a card lack a joined cell, or a block differ in length'),
  header_line: z.coerce
    .number()
    .int()
    .min(1)
    .optional()
    .describe('This line is the header, and the cards are below it'),
  offer_choices: z
    .stringbool()
    .optional()
    .describe('In a preview, answer a doubtful layout with a `question`, not a 400'),
  sheet: z.string().max(100).optional(),
  header: z.stringbool().optional().describe('false takes every row as a card, even one that reads like a heading'),
  note,
  unit_cost: unitCost.optional(),
  progress_key: z.string().max(100).optional().describe('Any text of your own, for `GET /card-imports/{key}`'),
});

function readOptionsOf(query: z.output<typeof importQuery>, ctx: Context): ReadOptions {
  if (query.column && query.columns)
    throw badRequest(both('give either column or columns, and not both', 'column 和 columns 只能填写一个'));
  if (query.header === false && query.header_line)
    throw badRequest(
      both('give either header=false or header_line, and not both', '不能既注明没有标题行，又指定表头所在行'),
    );

  return {
    format: query.format ?? formatOfName(query.filename) ?? (ctx.is('text/csv') ? 'csv' : undefined),
    encoding: query.encoding ?? (ctx.request.charset || undefined),
    sheet: query.sheet,
    header: query.header,
    headerLine: query.header_line,
    columns: query.column ? [query.column] : query.columns?.split(/[,，]/).map((name) => name.trim()),
    linesPerCard: query.lines_per_card,
    separator: query.separator,
    withHeadings: query.with_headings,
    allowIncomplete: query.allow_incomplete,
  };
}

/** Refuses from the headers alone what would be a waste to receive. */
function checkUpload(ctx: Context): void {
  if (ctx.request.length > MAX_FILE_BYTES) throw fileTooLarge();
  if (ctx.is('multipart', 'json')) {
    throw badRequest(
      both(
        'send the file itself as the body, as `curl --data-binary @FILE` does, and not a form or JSON',
        '请直接把文件作为请求体发送，不要用表单或 JSON',
      ),
    );
  }
}

function untilCallerLeaves(ctx: Context): AbortSignal {
  const controller = new AbortController();
  ctx.res.once('close', () =>
    controller.abort(badRequest(both('the connection closed before the import ended', '导入结束前连接已断开'))),
  );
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
      unit_cost: unitCost.optional(),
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
    response: z.union([importReport, importQuestion]),
    async handle({ site, caller, params, query, ctx }) {
      checkUpload(ctx);
      const { preview, allow_duplicates, filename, note, unit_cost } = query;

      return importCardFile(
        site,
        { preview, allow_duplicates, filename, note, unit_cost, sku_id: params.id, created_by: caller.username },
        {
          ...readOptionsOf(query, ctx),
          offersChoices: preview && query.offer_choices,
          progressKey: query.progress_key,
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
    method: 'PATCH',
    path: '/card-batches/:id',
    summary: "Change a batch's note, or the cost of its unsold cards",
    body: z.strictObject({ note, unit_cost: unitCost.nullable().optional() }),
    response: batch,
    handle: ({ site, params, body }) => changeBatch(site.db, params.id, body),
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
    body: z.strictObject({
      secret: z
        .string()
        .min(1)
        .max(2 * MAX_CARD_LENGTH),
    }),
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
