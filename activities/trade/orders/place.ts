import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { conflict, isRefusal, type Refusal } from '../../platform/common/errors.js';
import { newNumber } from '../../platform/common/ids.js';
import { textIn } from '../../platform/common/language.js';
import { type Money, sumOf } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import { batched } from '../../platform/db/batched.js';
import { type Db, sqlStateOf } from '../../platform/db/database.js';
import { throwAsRefusal } from '../../platform/db/refusals.js';
import { asPassingTrouble } from '../../platform/db/trouble.js';
import { generalSettings } from '../../platform/settings/general.js';
import { recentSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import type { QuotedLine } from './quote.js';
import type { Order } from './tables.js';

const STOCK_ATTEMPTS = 6;

/** By time zone. Making one costs more than the rest of a sale. */
const dateFormats = new Map<string, Intl.DateTimeFormat>();

type OptionalFields =
  | 'request_key'
  | 'downstream_order_no'
  | 'trace_id'
  | 'callback_url'
  | 'awaits_receipt'
  | 'notify_email'
  | 'expires_at';

export type OrderDraft = Pick<Order, 'buyer_id' | 'source'> & Partial<Pick<Order, OptionalFields>>;

export interface PlacedOrder {
  id: number;
  order_no: string;
  amount: Money;
  currency: string;
}

/**
 * One statement, so it needs no transaction of its own. `hold` stores the order and holds its stock; `pay` also pays
 * from the wallet; `record` only stores it. Returns `undefined` if the request key has an order already.
 * Refuses with `insufficient_stock` or `insufficient_balance`, and then nothing is stored.
 */
export async function placeOrder(
  site: Site,
  db: Db,
  draft: OrderDraft,
  lines: QuotedLine[],
  mode: 'record' | 'hold' | 'pay',
): Promise<PlacedOrder | undefined> {
  const sale = await draftSale(site, db, draft, lines);
  const [orderJson, linesJson] = [JSON.stringify(sale.draft), JSON.stringify(sale.lines)];

  const statement =
    mode === 'record'
      ? sql<{ id: number | null }>`select insert_order(${orderJson}, ${linesJson}) as id`
      : sql<{ id: number | null }>`select place_order(${orderJson}, ${linesJson}, ${mode === 'pay'}) as id`;
  return placed(sale, (await statement.execute(db).catch(throwAsRefusal)).rows[0]?.id);
}

/**
 * As `placeOrder` with `pay`, outside any transaction. One buyer's simultaneous orders for a SKU share a commit, where
 * they would otherwise queue for the wallet. If the database refuses them together, each is tried by itself.
 */
export async function sellAtOnce(site: Site, draft: OrderDraft, lines: QuotedLine[]): Promise<PlacedOrder | undefined> {
  const sale = await draftSale(site, site.db, draft, lines);
  const group = `${draft.buyer_id}:${lines.map(({ sku_id }) => sku_id)}`;
  try {
    return placed(sale, (await sellTogether(site.db, group, sale)).get(sale));
  } catch (error) {
    const wasRolledBack = sqlStateOf(error) !== undefined && !asPassingTrouble(error);
    if (!wasRolledBack) throw error;
    return placeOrder(site, site.db, draft, lines, 'pay');
  }
}

type Sale = Awaited<ReturnType<typeof draftSale>>;

const sellTogether = batched(async (db, sales: Sale[]) => {
  // Copies of the API that hold the same repeated requests then wait for each other in one order.
  sales.sort((one, other) => (one.draft.request_key ?? '').localeCompare(other.draft.request_key ?? ''));

  const { rows } = await sql<{
    ids: Array<number | null>;
  }>`select sell_together(${JSON.stringify(sales)}) as ids`.execute(db);
  return new Map(sales.map((sale, index) => [sale, rows[0]?.ids[index]]));
});

async function draftSale(site: Site, db: Db, draft: OrderDraft, lines: QuotedLine[]) {
  const { time_zone } = await recentSettings(site, generalSettings, db);
  const order_no = newNumber('WS', dayIn(time_zone, site.now()));

  return {
    draft: { ...draft, order_no, amount: sumOf(lines.map((line) => line.amount)), currency: site.config.currency },
    lines: lines.map(({ form_data, sealed_text, ...line }, index) => ({
      ...line,
      line_no: `${order_no}-${String(index + 1).padStart(2, '0')}`,
      sealed_form_data: form_data && asBytea(site.vault.sealJson(form_data)),
      sealed_payload: sealed_text && asBytea(sealed_text),
    })),
  };
}

function placed({ draft: { order_no, amount, currency } }: Sale, id: number | null | undefined) {
  return id ? { id, order_no, amount, currency } : undefined;
}

/**
 * Simultaneous orders pass over each other's cards, so all of them can come up short while there is enough for one.
 * Runs `place`, which may be a whole transaction, again for as long as the stock on record would do.
 */
export async function retryContendedStock<Result>(
  db: Db,
  lines: QuotedLine[],
  place: () => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await place();
    } catch (error) {
      if (!isRefusal(error, 'insufficient_stock')) throw error;
      if (attempt === STOCK_ATTEMPTS || !(await hasStockFor(db, lines))) throw namingTheGoods(error, lines);
      await sleep(Math.random() * 10 * 2 ** attempt);
    }
  }
}

/** The database knows the goods only by their SKU's id. */
function namingTheGoods(shortage: Refusal, lines: QuotedLine[]): Refusal {
  const line = lines.find(({ sku_id }) => shortage.message.startsWith(`SKU ${sku_id} `));
  return line ? conflict(shortage.code, both(shortage.message, `“${textIn('zh', line.title)}”库存不足`)) : shortage;
}

async function hasStockFor(db: Db, lines: QuotedLine[]): Promise<boolean> {
  const wanted = new Map<number, number>();
  for (const { sku_id, quantity } of lines) wanted.set(sku_id, (wanted.get(sku_id) ?? 0) + quantity);

  const stocks = await db
    .selectFrom('sku_stock')
    .selectAll()
    .where('sku_id', 'in', [...wanted.keys()])
    .execute();
  return stocks.every(({ sku_id, stock }) => stock === null || stock >= (wanted.get(sku_id) ?? 0));
}

/** The shop's date at `now`, as that date's midnight in UTC. */
function dayIn(timeZone: string, now: Date): Date {
  // Swedish writes dates as 2025-01-31.
  const format = dateFormats.get(timeZone) ?? new Intl.DateTimeFormat('sv-SE', { timeZone });
  dateFormats.set(timeZone, format);
  return new Date(format.format(now));
}

function asBytea(bytes: Buffer): string {
  return `\\x${bytes.toString('hex')}`;
}
