// All that the pages in web/ may import.
export type { Role } from '../activities/people/operators/tables.js';
export type { CaseActionName, CaseKind } from '../activities/platform/cases/kinds.js';
export type { FormField } from '../activities/platform/forms/schema.js';
export type { ProcurementStatus, PurchaseStatus } from '../activities/trade/procurement/tables.js';
export type { AdminRoute } from './admin/index.js';
export type { PathParameters } from './routing/route.js';
export type { ShopRoute } from './shop/index.js';
