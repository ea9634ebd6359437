import type { AlertTables } from '../alerts/tables.js';
import type { BuyerTables } from '../buyers/tables.js';
import type { CardTables } from '../cards/tables.js';
import type { CaseTables } from '../cases/cases.js';
import type { CatalogTables } from '../catalog/tables.js';
import type { CheckoutTables } from '../checkout/tables.js';
import type { LedgerTables } from '../ledger/ledger.js';
import type { OperatorTables } from '../operators/tables.js';
import type { OrderTables } from '../orders/tables.js';
import type { OutboxTables } from '../outbox/outbox.js';
import type { PaymentTables } from '../payments/tables.js';
import type { PayoutTables } from '../payouts/tables.js';
import type { ProcurementTables } from '../procurement/tables.js';
import type { ReconciliationTables } from '../reconciliation/tables.js';
import type { SettingsTables } from '../settings/settings.js';
import type { SupplierTables } from '../suppliers/tables.js';

/** Each subject describes its own tables. */
export interface Tables
  extends AlertTables,
    BuyerTables,
    CardTables,
    CaseTables,
    CatalogTables,
    CheckoutTables,
    LedgerTables,
    OperatorTables,
    OrderTables,
    OutboxTables,
    PaymentTables,
    PayoutTables,
    ProcurementTables,
    ReconciliationTables,
    SettingsTables,
    SupplierTables {}
