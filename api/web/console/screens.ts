import {
  IconArrowsExchange,
  IconHome,
  IconKey,
  IconPlugConnected,
  IconReceipt,
  IconScale,
  IconTruckDelivery,
} from '@tabler/icons-react';
import { CasePage } from './cases/case.js';
import { Credentials } from './credentials.js';
import { Home } from './home/home.js';
import type { Screen } from './kit/screen.js';
import { manageScreens } from './manage/screens.js';
import { OrderPage } from './orders/order.js';
import { Orders } from './orders/orders.js';
import { ProcurementPage } from './procurements/procurement.js';
import { Procurements } from './procurements/procurements.js';
import { ReconciliationCentre } from './reconciliation/centre.js';
import { ReportPage } from './reconciliation/report.js';
import { Search } from './search.js';
import { ConnectionPage } from './suppliers/connection.js';
import { Connections } from './suppliers/connections.js';
import { Mappings } from './suppliers/mappings.js';

/** Every screen of the console. The routes and the menu are both made from this list. */
export const screens: Screen[] = [
  { path: '/', component: Home, menu: { group: 'top', label: ['Home', '首页'], icon: IconHome } },
  { path: '/cases/:id', component: CasePage },
  { path: '/search', component: Search },

  { path: '/orders', component: Orders, menu: { group: 'selling', label: ['Orders', '订单'], icon: IconReceipt } },
  { path: '/orders/:id', component: OrderPage },

  {
    path: '/connections',
    component: Connections,
    menu: { group: 'trade', label: ['Site connections', '站点连接'], icon: IconPlugConnected },
  },
  { path: '/connections/:id', component: ConnectionPage },
  {
    path: '/mappings',
    component: Mappings,
    menu: { group: 'trade', label: ['Product mappings', '商品映射'], icon: IconArrowsExchange },
  },
  {
    path: '/procurements',
    component: Procurements,
    menu: { group: 'trade', label: ['Procurement orders', '采购单'], icon: IconTruckDelivery },
  },
  { path: '/procurements/:id', component: ProcurementPage },
  {
    path: '/credentials',
    component: Credentials,
    menu: { group: 'trade', label: ['API credentials', 'API 凭证'], icon: IconKey },
  },

  ...manageScreens,

  {
    path: '/reconciliations',
    component: ReconciliationCentre,
    menu: { group: 'money', label: ['Reconciliation', '对账中心'], icon: IconScale },
  },
  { path: '/reconciliations/:id', component: ReportPage },
];
