import type { Connection } from './tables.js';

/** Our currency per unit of the supplier's, or `undefined` where the two differ and the operator gave no rate. */
export function exchangeRateOf(
  connection: Pick<Connection, 'currency' | 'exchange_rate'>,
  siteCurrency: string,
): string | undefined {
  return connection.exchange_rate ?? (connection.currency === siteCurrency ? '1' : undefined);
}
