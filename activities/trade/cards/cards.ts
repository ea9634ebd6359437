import { sql } from 'kysely';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { trimCard } from './card-text.js';

export const CARD_STATUSES = ['available', 'held', 'sold', 'void'] as const;
export type CardStatus = (typeof CARD_STATUSES)[number];

/** Needs `cards` left-joined to `order_lines`. An order's claim on a card counts for more than its being void. */
export const cardStatus = sql<CardStatus>`case
  when cards.line_id is null then case when cards.is_void then 'void' else 'available' end
  when order_lines.status = 'pending_payment' then 'held'
  else 'sold'
end`;

function selectCards(db: Db) {
  return db
    .selectFrom('cards')
    .leftJoin('order_lines', 'order_lines.id', 'cards.line_id')
    .leftJoin('orders', 'orders.id', 'order_lines.order_id')
    .select(['cards.id', 'cards.sku_id', 'batch_id', 'sealed_secret', 'is_duplicate', 'orders.order_no'])
    .select(cardStatus.as('status'));
}

export function selectCardsOfBatch(db: Db, batchId: number, status?: CardStatus) {
  const all = selectCards(db).where('batch_id', '=', batchId);
  return status ? all.where(cardStatus, '=', status) : all;
}

export async function requireBatch(db: Db, id: number): Promise<void> {
  await db
    .selectFrom('card_batches')
    .select('id')
    .where('id', '=', id)
    .executeTakeFirstOrThrow(orNotFound('The batch'));
}

export async function listCards(
  site: Site,
  batchId: number,
  query: PageQuery & { status?: CardStatus },
  withSecrets: boolean,
) {
  await requireBatch(site.db, batchId);
  const page = await fetchPage(selectCardsOfBatch(site.db, batchId, query.status), 'cards.id', query);
  const items = page.items.map((card) => ({
    ...card,
    secret: withSecrets ? site.vault.open(card.sealed_secret) : null,
  }));
  return { ...page, items };
}

/** Answers a buyer's "this card does not work" with the batch it came in and the order that got it. */
export function findCard(site: Site, secret: string, page: PageQuery) {
  const fingerprint = site.vault.fingerprint(trimCard(secret));
  // Each half is the condition of one partial index.
  const copies = sql<boolean>`cards.id = any (array(
    select id from cards where fingerprint = ${fingerprint} and not is_duplicate and not is_void
    union all
    select id from cards where fingerprint = ${fingerprint} and (is_duplicate or is_void)
  ))`;
  return fetchPage(selectCards(site.db).where(copies), 'cards.id', page);
}

export async function voidCard(db: Db, id: number) {
  await db.updateTable('cards').set({ is_void: true }).where('id', '=', id).where('line_id', 'is', null).execute();

  const card = await selectCards(db).where('cards.id', '=', id).executeTakeFirstOrThrow(orNotFound('The card'));
  if (card.status === 'void') return card;
  throw conflict(
    'card_taken',
    card.order_no
      ? both(
          `the card is ${card.status}, in order ${card.order_no}`,
          `该卡密${card.status === 'held' ? '已被锁定' : '已售出'}，属于订单 ${card.order_no}`,
        )
      : card.status === 'sold'
        ? both('the card was sold before it came to this site', '该卡密在迁入本站之前已售出')
        : both('an order held the card a moment ago; try again', '该卡密刚刚被订单锁定过，请重试'),
  );
}
