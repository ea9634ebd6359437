import { gatewayBalance } from './gateway-balance.js';
import { payments } from './payments.js';
import { payouts } from './payouts.js';
import { purchases } from './purchases.js';
import type { Source } from './source.js';
import { supplierBalance } from './supplier-balance.js';
import type { Scope } from './tables.js';

export const SOURCES: Partial<Record<Scope, Source>> = {
  purchases,
  payments,
  payouts,
  supplier_balance: supplierBalance,
  gateway_balance: gatewayBalance,
};

export const isAtSupplier = (scope: Scope) => scope === 'purchases' || scope === 'supplier_balance';
