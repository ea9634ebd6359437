export interface SupplierCurrency {
  currency: string | null;
  exchange_rate: string | null;
}

/** Our currency per unit of the supplier's, or `undefined` where the two differ and the operator gave no rate. */
export function exchangeRateOf(connection: SupplierCurrency, siteCurrency: string): string | undefined {
  return connection.exchange_rate ?? (connection.currency === siteCurrency ? '1' : undefined);
}
