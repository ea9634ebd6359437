import { sql } from 'kysely';
import type { Db } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { pingConnection } from '../../trade/suppliers/ping.js';
import { type Bounds, compareBalance } from './balance.js';
import { compareAmounts } from './comparison.js';
import type { Examination, Source } from './source.js';

export const supplierBalance: Source = {
  needs: 'balance',
  records: sql`
    select id as counterparty_id, name as counterparty, id as record_id, 'supplier:' || id as reference,
      true as is_open, null::timestamptz as created_at
    from connections where status = 'active'`,
  examine: (site, part) => examineBalance(site, part.counterparty_id),
};

async function examineBalance(site: Site, connectionId: number): Promise<Examination> {
  const { db } = site;
  const connection = await db.selectFrom('connections').selectAll().where('id', '=', connectionId).executeTakeFirst();
  if (!connection) return { kind: 'failed', reason: 'the connection was deleted' };

  const before = await spendingAt(db, connectionId);
  const result = await pingConnection(site, connection);
  if (result.kind === 'later') return result;
  if (result.kind !== 'ok') return { kind: 'failed', reason: result.reason };

  const { balance: amount, currency } = result.value;
  if (amount === null || currency === null) {
    return { kind: 'compared', comparisons: [compareAmounts('balance', null, null)] };
  }
  const comparison = await compareBalance(db, {
    account: `supplier:${connectionId}`,
    balance: { amount, currency },
    books: [before, await spendingAt(db, connectionId)],
  });
  return { kind: 'compared', comparisons: [comparison] };
}

/**
 * In the supplier's currency. An open purchase may or may not be charged: it can be refused or refunded unseen.
 * A refund that was paid outside the wallet leaves the wallet as it was.
 */
function spendingAt(db: Db, connectionId: number): Promise<Bounds> {
  const unrefunded = sql`case when status = 'canceled' then 0 else coalesce(amount, listed_amount) - refunded_amount end`;
  const charge = sql`${unrefunded} + refunded_outside_wallet`;
  const isCertain = sql`status not in ('unknown', 'accepted') and amount is not null`;

  return db
    .selectFrom('purchases')
    .select([
      sql<string>`-coalesce(sum(${charge}), 0)`.as('low'),
      sql<string>`-coalesce(sum(${charge}) filter (where ${isCertain}), 0)`.as('high'),
    ])
    .where('connection_id', '=', connectionId)
    .where('status', 'not in', ['unsent', 'refused'])
    .executeTakeFirstOrThrow();
}
