import Big from 'big.js';
import { closeCases, openCase } from '../../platform/cases/cases.js';
import type { Trx } from '../../platform/db/database.js';
import { facts } from './facts.js';
import type { Connection } from './tables.js';

export const LOW_BALANCE_CASE = 'low_supplier_balance';

export async function watchBalance(trx: Trx, connection: Connection): Promise<void> {
  const { id, name, balance, currency, low_balance_threshold: threshold } = connection;
  const isWatched = threshold !== null && connection.status !== 'disabled';
  if (isWatched && balance === null) return;

  if (!isWatched || new Big(balance ?? 0).gte(threshold)) {
    return closeCases(trx, [LOW_BALANCE_CASE], String(id), facts.balance_recovered());
  }

  await openCase(trx, {
    kind: LOW_BALANCE_CASE,
    subject: String(id),
    reason: {
      en: `Our balance at ${name} is ${balance} ${currency}, below ${threshold}. Top it up before purchases fail.`,
      zh: `我们在 ${name} 的余额为 ${balance} ${currency}，低于 ${threshold}。请及时充值，以免采购失败。`,
    },
    details: { connection_id: id, balance, currency, threshold },
    actions: [{ name: 'check_balance', path: `/connections/${id}/ping` }],
  });
}
