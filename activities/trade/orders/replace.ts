import { sql } from 'kysely';
import { z } from 'zod';
import { badRequest, conflict } from '../../platform/common/errors.js';
import { textIn } from '../../platform/common/language.js';
import { idempotencyKey, reason } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { trimCard } from '../cards/card-text.js';
import { MAX_QUANTITY } from '../catalog/fields.js';
import { type Delivery, deliveryOf } from './delivery.js';
import { announceNewDelivery, changeDelivery } from './lines.js';
import { type LockedLine, lockLine, recordEvent } from './state.js';
import type { Line } from './tables.js';

export const replacementRequest = z.strictObject({
  cards: z
    .array(z.string().max(20_000))
    .min(1)
    .max(MAX_QUANTITY)
    .optional()
    .describe('The bad cards, which are replaced from stock. A line of one card needs none named.'),
  payload: z.string().max(500_000).optional().describe('A correction by hand: all that the buyer is to see'),
  delivery_data: z.record(z.string(), z.unknown()).optional(),
  reason: reason.optional(),
  idempotency_key: idempotencyKey.optional(),
});

type ReplacementRequest = z.output<typeof replacementRequest>;

const nothingNew = () => conflict('nothing_new', both('that is what the buyer already has', '与买家已收到的内容相同'));

/** Gives a delivered line other goods: cards from stock, its SKU's present text, or what the operator typed. */
export async function replaceDelivery(site: Site, lineId: number, request: ReplacementRequest, by: string) {
  const isByHand = request.payload !== undefined || request.delivery_data !== undefined;
  const typed = deliveryOf(request.payload, request.delivery_data);
  if (isByHand && !typed) throw badRequest(both('payload: there is nothing to deliver', '发货内容不能为空'));
  if (isByHand && request.cards)
    throw badRequest(
      both('cards: name the bad cards or give a payload, not both', '要更换的卡密和人工填写的内容只能二选一'),
    );

  await inTransaction(site.db, async (trx) => {
    const locked = await lockLine(trx, lineId);
    const { line } = locked;
    const replacementId = await recordReplacement(trx, line, request, by);
    if (!replacementId) return requireSameCorrection(site, line, typed);

    requireReplaceable(line);
    if (typed) {
      if (!(await changeDelivery(site, trx, locked, typed))) throw nothingNew();
      await takeOffSale(site, trx, line, typed.payload);
    } else if (line.supply === 'cards') {
      await replaceCards(site, trx, locked, request.cards, replacementId);
    } else {
      await replaceText(site, trx, locked);
    }

    await recordEvent(trx, line, {
      kind: 'operator',
      outcome: typed ? 'corrected' : 'replaced',
      detail: [by, request.reason].filter(Boolean).join(': '),
    });
  });
}

/** Returns nothing for a repeated request. */
async function recordReplacement(trx: Trx, line: Line, request: ReplacementRequest, by: string) {
  const recorded = await trx
    .insertInto('replacements')
    .values({
      line_id: line.id,
      request_key: request.idempotency_key && `${line.line_no}:${request.idempotency_key}`,
      reason: request.reason ?? '',
      made_by: by,
    })
    .onConflict((clash) => clash.doNothing())
    .returning('id')
    .executeTakeFirst();
  return recorded?.id;
}

function requireSameCorrection({ vault }: Site, { sealed_payload }: Line, typed: Delivery | null | undefined): void {
  if (!typed || (sealed_payload && vault.open(sealed_payload) === typed.payload)) return;
  throw conflict(
    'idempotency_key_reused',
    both('this idempotency key already made another replacement', '这次提交已经用于另一次换货'),
  );
}

/** An operator may paste cards from stock, which must not then be sold as well. */
async function takeOffSale({ vault }: Site, trx: Trx, { sku_id }: Line, payload: string): Promise<void> {
  const fingerprints = payload.split('\n').map((text) => vault.fingerprint(trimCard(text)));
  await sql`
    update cards set is_void = true
    where sku_id = ${sku_id} and line_id is null and not is_void and fingerprint = any (${fingerprints}::bytea[])
  `.execute(trx);
}

function requireReplaceable({ supply, status, amount, refunded_amount }: Line): void {
  if (supply === 'supplier') {
    throw conflict(
      'resold_goods',
      both(
        'resold goods come only from their supplier; refund the line instead',
        '对接商品只能由供应商发货，请改为退款',
      ),
    );
  }
  if (status !== 'delivered')
    throw conflict(
      'not_delivered',
      both(`this line is ${status}, and has nothing to replace`, '该子订单尚未发货，没有可更换的内容'),
    );
  if (refunded_amount === amount && amount !== '0.00')
    throw conflict('line_refunded', both('this line was refunded in full', '该子订单已全额退款'));
}

async function replaceText(site: Site, trx: Trx, locked: LockedLine): Promise<void> {
  const { sku_id, supply, quantity } = locked.line;
  const sku = await trx.selectFrom('skus').select('sealed_text').where('id', '=', sku_id).executeTakeFirstOrThrow();
  if (supply !== 'text' || !sku.sealed_text)
    throw badRequest(
      both('payload: is needed, since these goods have no stock', '该商品没有库存可换，请填写新的发货内容'),
    );

  const payload = Array(quantity).fill(site.vault.open(sku.sealed_text)).join('\n');
  if (!(await changeDelivery(site, trx, locked, { payload, data: null }))) throw nothingNew();
}

async function replaceCards(site: Site, trx: Trx, locked: LockedLine, named: string[] | undefined, id: number) {
  const { line } = locked;
  if (line.sealed_payload) {
    throw conflict(
      'corrected_by_hand',
      both(
        'this delivery no longer shows its cards; correct it with a payload',
        '该发货内容已被人工更正，请继续人工更正',
      ),
    );
  }
  const badIds = await findBadCards(site, trx, line, named);

  // Stock may hold a second copy of a bad card, which would be no better.
  const { rows } = await sql<{ count: number; cost: string | null }>`
    with taken as (
      update cards set line_id = ${line.id} where id = any (array(
        select id from cards where sku_id = ${line.sku_id} and line_id is null and not is_void
          and fingerprint not in (
            select fingerprint from cards
            where line_id = ${line.id}
              and (id = any (${badIds}::bigint[]) or exists (select from replaced_cards where card_id = cards.id)))
        order by id limit ${badIds.length} for update skip locked
      ))
      returning batch_id
    )
    select count(*) as count, sum(card_cost(batch_id)) as cost from taken`.execute(trx);
  const { count = 0, cost = null } = rows[0] ?? {};
  if (count < badIds.length)
    throw conflict(
      'insufficient_stock',
      both(`SKU ${line.sku_id} has too little stock`, `“${textIn('zh', line.title)}”没有足够的卡密可换`),
    );

  await sql`insert into replaced_cards (card_id, replacement_id) select unnest(${badIds}::bigint[]), ${id}`.execute(
    trx,
  );
  await announceNewDelivery(site, trx, locked, cost === null ? {} : { cost: sql`coalesce(cost, 0) + ${cost}` });
}

async function findBadCards({ vault }: Site, trx: Trx, line: Line, named: string[] | undefined): Promise<number[]> {
  const cards = await trx
    .selectFrom('cards')
    .select(['id', 'sealed_secret'])
    .where('line_id', '=', line.id)
    .where(sql<boolean>`not exists (select from replaced_cards where card_id = cards.id)`)
    .orderBy('id')
    .execute();

  if (!named) {
    if (cards.length === 1) return cards.map((card) => card.id);
    throw badRequest(
      both(
        `cards: name the bad ones among this line's ${cards.length}`,
        `该子订单有 ${cards.length} 张卡密，请指明要更换哪些`,
      ),
    );
  }

  const idsByText = new Map<string, number[]>();
  for (const card of cards) {
    const text = trimCard(vault.open(card.sealed_secret));
    idsByText.set(text, [...(idsByText.get(text) ?? []), card.id]);
  }

  return named.map((text, index) => {
    const found = idsByText.get(trimCard(text))?.shift();
    if (found) return found;
    throw conflict(
      'card_not_in_line',
      both(
        `cards.${index}: is not in this line, or was replaced already`,
        `第 ${index + 1} 张卡密不在此子订单中，或已经换过`,
      ),
    );
  });
}
