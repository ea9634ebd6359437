import { sql } from 'kysely';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { readChannel } from './channel.js';
import type { Channel } from './tables.js';

const theProduct = (db: Db, id: number) => db.selectFrom('products').select('id').where('id', '=', id);

/** Empty where the product can be paid for through any channel. */
export async function channelsOfProduct(db: Db, productId: number): Promise<number[]> {
  await theProduct(db, productId).executeTakeFirstOrThrow(orNotFound('The product'));
  const rows = await db
    .selectFrom('product_channels')
    .select('channel_id')
    .where('product_id', '=', productId)
    .orderBy('channel_id')
    .execute();
  return rows.map(({ channel_id }) => channel_id);
}

export function limitProductToChannels(site: Site, productId: number, channelIds: number[]): Promise<number[]> {
  return inTransaction(site.db, async (trx) => {
    await theProduct(trx, productId).forNoKeyUpdate().executeTakeFirstOrThrow(orNotFound('The product'));
    await trx.deleteFrom('product_channels').where('product_id', '=', productId).execute();

    for (const channel_id of new Set(channelIds)) {
      await readChannel(trx, channel_id);
      await trx.insertInto('product_channels').values({ product_id: productId, channel_id }).execute();
    }
    return channelsOfProduct(trx, productId);
  });
}

/** The channels that some of these products rule out. */
export async function channelsRuledOut(db: Db, productIds: number[]): Promise<Set<number>> {
  const { rows } = await sql<{ id: number }>`
    select c.id from channels c where exists (
      select from product_channels where product_id = any(${productIds}::bigint[])
      group by product_id having not bool_or(channel_id = c.id)
    )`.execute(db);
  return new Set(rows.map(({ id }) => id));
}

export async function requireChannelAllowed(db: Db, channel: Channel, orderId: number): Promise<void> {
  const lines = await db.selectFrom('order_lines').select('product_id').where('order_id', '=', orderId).execute();
  const ruledOut = await channelsRuledOut(
    db,
    lines.map(({ product_id }) => product_id),
  );
  if (!ruledOut.has(channel.id)) return;

  throw conflict(
    'channel_not_allowed',
    both(`these goods cannot be paid for through ${channel.name}`, `订单中的商品不支持用 ${channel.name} 支付`),
  );
}
