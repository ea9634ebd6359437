import { accountRoutes } from './account.js';
import { catalogRoutes } from './catalog.js';
import { shopGuard } from './guard.js';
import { orderRoutes } from './orders.js';
import { paymentRoutes } from './payments.js';
import { withdrawalRoutes } from './withdrawals.js';

const routes = [...accountRoutes, ...catalogRoutes, ...orderRoutes, ...paymentRoutes, ...withdrawalRoutes];

export type ShopRoute = (typeof routes)[number];

export const shopApi = { title: 'Waystation shop API', prefix: '/api/v1/shop', routes, ...shopGuard };
