import { accountRoutes } from './account.js';
import { alertRoutes } from './alerts.js';
import { backupRoutes } from './backups.js';
import { buyerRoutes } from './buyers.js';
import { cardRoutes } from './cards.js';
import { caseRoutes } from './cases.js';
import { catalogRoutes } from './catalog.js';
import { channelRoutes } from './channels.js';
import { coSigningRoutes } from './co-signing.js';
import { credentialRoutes } from './credentials.js';
import { adminGuard } from './guard.js';
import { operatorRoutes } from './operators.js';
import { orderRoutes } from './orders.js';
import { overviewRoutes } from './overview.js';
import { paymentRoutes } from './payments.js';
import { payoutSetupRoutes } from './payout-setup.js';
import { payoutRoutes } from './payouts.js';
import { procurementRoutes } from './procurements.js';
import { reconciliationRoutes } from './reconciliation.js';
import { settingsRoutes } from './settings.js';
import { siteRoutes } from './site.js';
import { supplierRoutes } from './suppliers/index.js';

const routes = [
  ...accountRoutes,
  ...operatorRoutes,
  ...buyerRoutes,
  ...credentialRoutes,
  ...catalogRoutes,
  ...cardRoutes,
  ...supplierRoutes,
  ...orderRoutes,
  ...procurementRoutes,
  ...caseRoutes,
  ...alertRoutes,
  ...channelRoutes,
  ...paymentRoutes,
  ...payoutSetupRoutes,
  ...payoutRoutes,
  ...coSigningRoutes,
  ...reconciliationRoutes,
  ...siteRoutes,
  ...settingsRoutes,
  ...backupRoutes,
  ...overviewRoutes,
];

export type AdminRoute = (typeof routes)[number];

export const adminApi = { title: 'Waystation admin API', prefix: '/api/v1/admin', routes, ...adminGuard };
