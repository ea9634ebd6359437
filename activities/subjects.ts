import { paymentSubject } from './money/payments/index.js';
import { payoutSubject } from './money/payouts/index.js';
import { alertSubject } from './oversight/alerts/index.js';
import { backupSubject } from './oversight/backup/index.js';
import { monitorSubject } from './oversight/monitor/index.js';
import { reconciliationSubject } from './oversight/reconciliation/index.js';
import { retentionSubject } from './oversight/retention/index.js';
import { buyerSubject } from './people/buyers/index.js';
import { callbackSubject } from './trade/callbacks/index.js';
import { checkoutSubject } from './trade/checkout/index.js';
import { discountSubject } from './trade/discounts/index.js';
import { procurementSubject } from './trade/procurement/index.js';
import { supplierSubject } from './trade/suppliers/index.js';

export const subjects = [
  procurementSubject,
  callbackSubject,
  checkoutSubject,
  supplierSubject,
  alertSubject,
  monitorSubject,
  paymentSubject,
  payoutSubject,
  reconciliationSubject,
  retentionSubject,
  buyerSubject,
  discountSubject,
  backupSubject,
] as const;
