import { alertSubject } from './alerts/index.js';
import { callbackSubject } from './callbacks/index.js';
import { checkoutSubject } from './checkout/index.js';
import { paymentSubject } from './payments/index.js';
import { payoutSubject } from './payouts/index.js';
import { procurementSubject } from './procurement/index.js';
import { reconciliationSubject } from './reconciliation/index.js';
import { retentionSubject } from './retention/index.js';
import { supplierSubject } from './suppliers/index.js';

export const subjects = [
  procurementSubject,
  callbackSubject,
  checkoutSubject,
  supplierSubject,
  alertSubject,
  paymentSubject,
  payoutSubject,
  reconciliationSubject,
  retentionSubject,
] as const;
