import { sql } from 'kysely';
import { gateways } from '../../money/gateways/index.js';
import { callGateway, readChannel } from '../../money/payments/channel.js';
import type { Db } from '../../platform/db/database.js';
import { readSettings } from '../../platform/settings/settings.js';
import { type Bounds, compareBalance } from './balance.js';
import { unchecked } from './comparison.js';
import { reconciliationSettings } from './settings.js';
import { GATEWAY_IS_BUSY, type Source } from './source.js';

const WITH_BALANCE = gateways.filter(({ capabilities }) => capabilities.balance).map(({ name }) => name);

const SKIPPED = { en: 'The settings leave this balance out.', zh: '已在设置中跳过此余额。' };

export const gatewayBalance: Source = {
  needs: 'balance',
  records: sql`
    select id as counterparty_id, name as counterparty, id as record_id, 'channel:' || id as reference,
      true as is_open, null::timestamptz as created_at
    from channels
    where gateway = any(${WITH_BALANCE}) and (is_enabled or id in (select channel_id from payout_terms where is_enabled))`,

  async examine(site, { counterparty_id: channelId }) {
    const { db } = site;
    if ((await readSettings(site, reconciliationSettings)).skip_balance_of_channels.includes(channelId)) {
      return { kind: 'compared', comparisons: [unchecked('balance', null, SKIPPED)] };
    }

    const before = await takingsAt(db, channelId);
    const result = await callGateway(site, await readChannel(db, channelId), async (client) => client.balance?.());
    if (result === 'busy') return GATEWAY_IS_BUSY;
    if (result?.kind !== 'ok') return { kind: 'failed', reason: result?.reason ?? 'the gateway has no balance call' };

    const comparison = await compareBalance(db, {
      account: `channel:${channelId}`,
      balance: result.value,
      books: [before, await takingsAt(db, channelId)],
    });
    return { kind: 'compared', comparisons: [comparison] };
  },
};

/** In the gateway's coin. An open payment may have arrived unseen, and an open payout may or may not have left. */
function takingsAt(db: Db, channelId: number): Promise<Bounds> {
  const changes = sql<Bounds>`(
    select received - coalesce(gateway_fee, 0) as low,
      case when status in ('waiting', 'confirming', 'review') then due else received end - coalesce(gateway_fee, 0) as high
    from payments where channel_id = ${channelId}
    union all
    select -cost, case when status = 'paid' then -cost else 0 end
    from payouts, lateral (select send_amount + coalesce(gateway_fee, 0) as cost) total
    where channel_id = ${channelId} and submitted_at is not null and status <> 'failed'
  )`;
  return db
    .selectFrom(changes.as('changes'))
    .select([sql<string>`coalesce(sum(low), 0)`.as('low'), sql<string>`coalesce(sum(high), 0)`.as('high')])
    .executeTakeFirstOrThrow();
}
