import { sql } from 'kysely';
import { badRequest } from '../../platform/common/errors.js';
import { verbatim } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { MAX_CARD_LENGTH } from '../cards/limits.js';
import type { QuotedLine } from '../orders/quote.js';

/** Goods travel in one reply, and some peers read no more than 16 MiB. */
const MAX_GOODS_BYTES = 15 * 1024 * 1024;

const CARDS_THAT_ALWAYS_FIT = MAX_GOODS_BYTES / (3 * MAX_CARD_LENGTH);

/** Refuses, before any charge, own goods that a peer could pay for and never read. */
export async function requireSendable(db: Db, { sku_id, supply, quantity }: QuotedLine): Promise<void> {
  const mayBeTooLarge = supply === 'cards' ? quantity > CARDS_THAT_ALWAYS_FIT : supply === 'text' && quantity > 1;
  if (!mayBeTooLarge) return;

  const size =
    supply === 'text'
      ? sql`select octet_length(sealed_text)::float * ${quantity} as bytes from skus where id = ${sku_id}`
      : sql`
        select sum(octet_length(sealed_secret))::float as bytes from (
          select sealed_secret from cards where sku_id = ${sku_id} and line_id is null and not is_void
          order by id limit ${quantity}
        ) next_cards`;
  const bytes = (await size.$castTo<{ bytes: number | null }>().execute(db)).rows[0]?.bytes ?? 0;
  if (bytes <= MAX_GOODS_BYTES) return;

  const fitting = Math.floor((quantity * MAX_GOODS_BYTES) / bytes);
  throw badRequest(verbatim(`quantity: these goods are too large for one reply; buy about ${fitting} at a time`));
}
