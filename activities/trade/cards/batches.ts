import type { Readable } from 'node:stream';
import { sql } from 'kysely';
import { type CsvCell, csvStream, guardFormula } from '../../platform/common/csv.js';
import { orNotFound } from '../../platform/common/errors.js';
import type { Money } from '../../platform/common/money.js';
import { type Db, inLongTransaction } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { type CardStatus, cardStatus, requireBatch, selectCardsOfBatch } from './cards.js';
import { APOSTROPHE_COLUMN } from './reader/header.js';
import { isQuestionable } from './reader/row-text.js';

const EXPORT_PAGE = 1000;
const HOLDERS_LISTED = 100;

async function withCounts<Batch extends { id: number }>(db: Db, batch: Batch) {
  const groups = await db
    .selectFrom('cards')
    .leftJoin('order_lines', 'order_lines.id', 'cards.line_id')
    .select([cardStatus.as('card_status'), sql<number>`count(*)`.as('count')])
    .where('batch_id', '=', batch.id)
    .groupBy('card_status')
    .execute();

  const counts = { total: 0, available: 0, held: 0, sold: 0, void: 0 };
  for (const { card_status, count } of groups) {
    counts[card_status] = count;
    counts.total += count;
  }
  return { ...batch, counts };
}

export async function listBatches(db: Db, query: PageQuery & { sku_id?: number }) {
  const all = db.selectFrom('card_batches').selectAll();
  const page = await fetchPage(query.sku_id ? all.where('sku_id', '=', query.sku_id) : all, 'id', query);

  // One at a time, so that a page takes one connection.
  const items = [];
  for (const batch of page.items) items.push(await withCounts(db, batch));
  return { ...page, items };
}

export async function readBatch(db: Db, id: number) {
  const batch = db.selectFrom('card_batches').selectAll().where('id', '=', id);
  return withCounts(db, await batch.executeTakeFirstOrThrow(orNotFound('The batch')));
}

/** Orders keep the cost that their cards had when they took them. */
export async function changeBatch(db: Db, id: number, changes: { unit_cost?: Money | null; note?: string }) {
  if (Object.keys(changes).length > 0) await db.updateTable('card_batches').set(changes).where('id', '=', id).execute();
  return readBatch(db, id);
}

/**
 * Takes a batch's unsold cards off sale. An unpaid order keeps the cards that it holds, since its money may be on the
 * way, but they do not return to stock if it lapses. `held_by` names those orders.
 */
export async function voidBatch(db: Db, id: number) {
  await inLongTransaction(db, async (trx) => {
    await sql`update card_batches set voided_at = coalesce(voided_at, now()) where id = ${id}`.execute(trx);
    // "Not known to be sold" also covers a card that a new order takes while this runs.
    await sql`
      update cards set is_void = true
      where batch_id = ${id} and not is_void and (
        line_id is null or
        coalesce((select status from order_lines where id = cards.line_id), 'pending_payment') in ('pending_payment', 'canceled')
      )
    `.execute(trx);
  });

  const holders = await selectCardsOfBatch(db, id, 'held')
    .clearSelect()
    .select('orders.order_no')
    .distinct()
    .limit(HOLDERS_LISTED)
    .execute();
  return { ...(await readBatch(db, id)), held_by: holders.flatMap(({ order_no }) => order_no ?? []) };
}

/** A CSV file that imports back to exactly the same cards. */
export async function exportBatch(site: Site, id: number, status?: CardStatus): Promise<Readable> {
  await requireBatch(site.db, id);

  async function* rows(): AsyncIterable<CsvCell[]> {
    for (let after: number | undefined = 0; after !== undefined; ) {
      const cards = await cardsAfter(after);
      for (const card of cards) {
        const secret = site.vault.open(card.sealed_secret);
        const isGuarded = guardFormula(secret) !== secret || isQuestionable(secret);
        yield [isGuarded ? `'${secret}` : secret, card.status, card.order_no, isGuarded ? 'yes' : ''];
      }
      after = cards.at(EXPORT_PAGE - 1)?.id;
    }
  }

  function cardsAfter(cardId: number) {
    return selectCardsOfBatch(site.db, id, status)
      .where('cards.id', '>', cardId)
      .orderBy('cards.id')
      .limit(EXPORT_PAGE)
      .execute();
  }

  return csvStream(['secret', 'status', 'order_no', APOSTROPHE_COLUMN], rows());
}
