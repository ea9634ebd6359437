import { z } from 'zod';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { refreshGoodsOf } from '../catalog/refresh.js';
import { diagnose } from './diagnosis.js';
import { watchBalance } from './low-balance.js';
import { patiently } from './remote.js';
import { callSupplier, type SupplierResult } from './supplier-call.js';
import type { Connection, ConnectionProblem } from './tables.js';

const pingReply = z.object({
  currency: z
    .string()
    .trim()
    .toUpperCase()
    .regex(/^[A-Z0-9]{2,10}$/),
  balance: z
    .string()
    .regex(/^-?\d{1,20}(\.\d{1,18})?$/)
    .nullable()
    .catch(null),
});

/** Pings once, and stores the currency and balance or else the problem. The value is the connection as it then is. */
export async function pingConnection(site: Site, connection: Connection): Promise<SupplierResult<Connection>> {
  const result = await callSupplier(site, connection, { method: 'POST', path: '/ping', reply: pingReply });
  if (result.kind === 'later') return result;

  if (result.kind !== 'ok') {
    const problem = JSON.stringify(diagnose(result));
    await site.db.updateTable('connections').set({ problem }).where('id', '=', connection.id).execute();
    return result;
  }

  const stored = await inTransaction(site.db, (trx) => storeAccount(site, trx, connection.id, result.value));
  if (stored.currency !== connection.currency) await refreshGoodsOf(site, connection.id);
  return { kind: 'ok', value: stored };
}

/** "Test connection": a ping that waits a little for its turn, and says what is wrong. Callbacks get a new try. */
export async function testConnection(
  site: Site,
  connection: Connection,
): Promise<{ connection: Connection; problem: ConnectionProblem | null }> {
  await site.db
    .updateTable('connections')
    .set({ refused_callback_url: null })
    .where('id', '=', connection.id)
    .execute();

  const result = await patiently(() => pingConnection(site, connection));
  return result.kind === 'ok' ? { connection: result.value, problem: null } : { connection, problem: diagnose(result) };
}

async function storeAccount(site: Site, trx: Trx, connectionId: number, account: z.output<typeof pingReply>) {
  const { currency, status } = await trx
    .selectFrom('connections')
    .select(['currency', 'status'])
    .where('id', '=', connectionId)
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow();

  // The rate and the stored prices were for the old currency. A sync lists the sources again.
  const hasNewCurrency = currency !== null && currency !== account.currency;
  if (hasNewCurrency) {
    await trx.updateTable('sku_sources').set({ is_listed: false }).where('connection_id', '=', connectionId).execute();
  }

  const stored = await trx
    .updateTable('connections')
    .set({
      ...account,
      exchange_rate: hasNewCurrency ? null : undefined,
      status: status === 'pending' ? 'active' : status,
      pinged_at: site.now(),
      problem: null,
    })
    .where('id', '=', connectionId)
    .returningAll()
    .executeTakeFirstOrThrow();

  await watchBalance(trx, stored);
  return stored;
}
