import type { Readable } from 'node:stream';
import { sql } from 'kysely';
import { z } from 'zod';
import { csvStream } from '../../platform/common/csv.js';
import { badRequest, conflict, orNotFound } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { positiveMoney } from '../../platform/common/money.js';
import { id, idempotencyKey, timeParameter } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { GIFT_CARD_STATUSES, type GiftCardStatus } from './tables.js';

export const newGiftCardBatch = z.strictObject({
  name: z.string().trim().max(200).default(''),
  amount: positiveMoney.describe('Of each card'),
  count: z.int().min(1).max(10_000),
  expires_at: timeParameter.nullable().default(null),
  idempotency_key: idempotencyKey.optional(),
});

export const giftCardBatchView = z.object({
  id,
  name: z.string(),
  amount: z.string(),
  expires_at: z.date().nullable(),
  is_expired: z.boolean(),
  counts: z.record(z.enum(GIFT_CARD_STATUSES), z.int()),
  created_by: z.string(),
  created_at: z.date(),
});

export const giftCardView = z.object({
  id,
  code: z.string(),
  status: z.enum(GIFT_CARD_STATUSES),
  redeemed_by: id.nullable(),
  redeemed_by_email: z.string().nullable(),
  redeemed_at: z.date().nullable(),
});

export const isExpired = sql<boolean>`coalesce(expires_at <= now(), false)`;

export const alreadyRedeemed = () =>
  conflict('gift_card_redeemed', both('this gift card was redeemed already', '该礼品卡已被兑换'));

function selectBatches(db: Db) {
  const counts = sql<Record<GiftCardStatus, number>>`(
    select json_build_object(
      'active', count(*) filter (where status = 'active'),
      'redeemed', count(*) filter (where status = 'redeemed'),
      'disabled', count(*) filter (where status = 'disabled')
    ) from gift_cards where batch_id = gift_card_batches.id
  )`;
  return db
    .selectFrom('gift_card_batches')
    .selectAll()
    .select([counts.as('counts'), isExpired.as('is_expired')]);
}

function selectCards(db: Db, batchId: number) {
  return db
    .selectFrom('gift_cards')
    .leftJoin('buyers', 'buyers.id', 'gift_cards.redeemed_by')
    .selectAll('gift_cards')
    .select('buyers.email as redeemed_by_email')
    .where('batch_id', '=', batchId);
}

/** With `outstanding`: what the cards that can still be redeemed are worth, which is a debt outside the wallets. */
export async function listGiftCardBatches(db: Db, page: PageQuery) {
  const { outstanding } = await db
    .selectFrom('gift_cards')
    .innerJoin('gift_card_batches', 'gift_card_batches.id', 'gift_cards.batch_id')
    .select(sql<string>`coalesce(sum(amount), 0.00)`.as('outstanding'))
    .where('status', '=', 'active')
    .where(isExpired, '=', false)
    .executeTakeFirstOrThrow();
  return { ...(await fetchPage(selectBatches(db), 'gift_card_batches.id', page)), outstanding };
}

export function readGiftCardBatch(db: Db, batchId: number) {
  return selectBatches(db).where('id', '=', batchId).executeTakeFirstOrThrow(orNotFound('The batch'));
}

/** A repeated request gets the first one's cards. */
export async function issueGiftCards(site: Site, request: z.output<typeof newGiftCardBatch>, by: string) {
  const { count, idempotency_key = null, ...terms } = request;
  if (terms.expires_at && terms.expires_at <= site.now()) {
    throw badRequest(both('expires_at: must be in the future', '有效期必须晚于当前时间'));
  }

  const batchId = await inTransaction(site.db, async (trx) => {
    const made = await trx
      .insertInto('gift_card_batches')
      .values({ ...terms, request_key: idempotency_key, created_by: by })
      .onConflict((clash) => clash.doNothing())
      .returning('id')
      .executeTakeFirst();
    if (!made) {
      const first = trx.selectFrom('gift_card_batches').select('id').where('request_key', '=', idempotency_key);
      return (await first.executeTakeFirstOrThrow()).id;
    }

    const cards = Array.from({ length: count }, () => {
      const code = `GC${randomHex(10).toUpperCase()}`;
      return { batch_id: made.id, sealed_code: site.vault.seal(code), fingerprint: site.vault.fingerprint(code) };
    });
    await trx.insertInto('gift_cards').values(cards).execute();
    return made.id;
  });

  const batch = await readGiftCardBatch(site.db, batchId);
  const codes = (await allCardsOf(site, batchId)).map((card) => card.code);
  if (batch.amount !== terms.amount || codes.length !== count) {
    throw conflict(
      'idempotency_key_reused',
      both('this idempotency key already made another batch', '这次提交已经生成过另一批礼品卡'),
    );
  }
  return { ...batch, codes };
}

export async function listGiftCards(site: Site, batchId: number, query: PageQuery & { status?: GiftCardStatus }) {
  await readGiftCardBatch(site.db, batchId);
  const all = selectCards(site.db, batchId);
  const page = await fetchPage(
    query.status ? all.where('gift_cards.status', '=', query.status) : all,
    'gift_cards.id',
    query,
  );
  return { ...page, items: page.items.map((card) => ({ ...card, code: site.vault.open(card.sealed_code) })) };
}

export async function exportGiftCards(site: Site, batchId: number): Promise<Readable> {
  const { amount, expires_at } = await readGiftCardBatch(site.db, batchId);
  const rows = (await allCardsOf(site, batchId)).map(({ code, status }) => [code, amount, status, expires_at]);
  return csvStream(['code', 'amount', 'status', 'expires_at'], rows);
}

async function allCardsOf(site: Site, batchId: number) {
  const cards = await selectCards(site.db, batchId).orderBy('gift_cards.id').execute();
  return cards.map(({ sealed_code, status }) => ({ code: site.vault.open(sealed_code), status }));
}

/** Those that were redeemed stay so. */
export async function disableGiftCardBatch(db: Db, batchId: number) {
  await disableActive(db).where('batch_id', '=', batchId).execute();
  return readGiftCardBatch(db, batchId);
}

export async function disableGiftCard(db: Db, cardId: number): Promise<void> {
  await disableActive(db).where('id', '=', cardId).execute();

  const card = db.selectFrom('gift_cards').select('status').where('id', '=', cardId);
  const { status } = await card.executeTakeFirstOrThrow(orNotFound('The gift card'));
  if (status === 'redeemed') throw alreadyRedeemed();
}

function disableActive(db: Db) {
  return db.updateTable('gift_cards').set({ status: 'disabled' }).where('status', '=', 'active');
}
