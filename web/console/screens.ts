import {
  IconArrowsExchange,
  IconBell,
  IconBuildingBank,
  IconBuildingStore,
  IconCards,
  IconCashMove,
  IconCashMoveBack,
  IconFileSpreadsheet,
  IconHistory,
  IconHome,
  IconKey,
  IconPackage,
  IconPlugConnected,
  IconReceipt,
  IconScale,
  IconSend,
  IconSettings,
  IconTicket,
  IconTruckDelivery,
  IconUserShield,
  IconUsers,
} from '@tabler/icons-react';
import { BuyerPage } from './buyers/buyer.js';
import { Buyers } from './buyers/buyers.js';
import { Credentials } from './buyers/credentials.js';
import { BatchPage } from './cards/batch.js';
import { Batches } from './cards/batches.js';
import { CasePage } from './cases/case.js';
import { ChannelPage } from './channels/channel.js';
import { Channels } from './channels/channels.js';
import { Discounts } from './discounts/discounts.js';
import { Exports } from './exports/exports.js';
import { Home } from './home/home.js';
import type { Screen } from './kit/screen.js';
import { Deliveries } from './orders/deliveries.js';
import { OrderPage } from './orders/order.js';
import { Orders } from './orders/orders.js';
import { PaymentPage } from './payments/payment.js';
import { Payments } from './payments/payments.js';
import { PayoutPage } from './payouts/payout.js';
import { Payouts } from './payouts/payouts.js';
import { ProcurementPage } from './procurements/procurement.js';
import { Procurements } from './procurements/procurements.js';
import { ProductPage } from './products/product.js';
import { Products } from './products/products.js';
import { ReconciliationCentre } from './reconciliation/centre.js';
import { ReportPage } from './reconciliation/report.js';
import { Search } from './search.js';
import { Account } from './site/account.js';
import { Alerts } from './site/alerts.js';
import { AuditLog } from './site/audit-log.js';
import { Operators } from './site/operators.js';
import { Settings } from './site/settings.js';
import { ShopPageEditor } from './storefront/pages.js';
import { Storefront } from './storefront/storefront.js';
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
    path: '/deliveries',
    component: Deliveries,
    menu: { group: 'selling', label: ['To deliver', '待发货'], icon: IconSend },
  },
  {
    path: '/products',
    component: Products,
    menu: { group: 'selling', label: ['Products', '商品'], icon: IconPackage },
  },
  { path: '/products/:id', component: ProductPage },
  {
    path: '/storefront',
    component: Storefront,
    menu: { group: 'selling', label: ['Storefront', '店铺装修'], icon: IconBuildingStore },
  },
  { path: '/storefront/pages/:id', component: ShopPageEditor },
  { path: '/cards', component: Batches, menu: { group: 'selling', label: ['Cards', '卡密'], icon: IconCards } },
  { path: '/cards/:id', component: BatchPage },
  {
    path: '/discounts',
    component: Discounts,
    menu: { group: 'selling', label: ['Discounts', '优惠活动'], icon: IconTicket },
  },
  { path: '/buyers', component: Buyers, menu: { group: 'selling', label: ['Buyers', '买家'], icon: IconUsers } },
  { path: '/buyers/:id', component: BuyerPage },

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

  {
    path: '/payments',
    component: Payments,
    menu: { group: 'money', label: ['Payments', '收款'], icon: IconCashMoveBack },
  },
  { path: '/payments/:id', component: PaymentPage },
  { path: '/payouts', component: Payouts, menu: { group: 'money', label: ['Payouts', '出款'], icon: IconCashMove } },
  { path: '/payouts/:id', component: PayoutPage },
  {
    path: '/channels',
    component: Channels,
    menu: { group: 'money', label: ['Channels', '支付渠道'], icon: IconBuildingBank },
  },
  { path: '/channels/:id', component: ChannelPage },
  {
    path: '/reconciliations',
    component: ReconciliationCentre,
    menu: { group: 'money', label: ['Reconciliation', '对账中心'], icon: IconScale },
  },
  { path: '/reconciliations/:id', component: ReportPage },
  {
    path: '/exports',
    component: Exports,
    needs: 'operator',
    menu: { group: 'money', label: ['Exports', '数据导出'], icon: IconFileSpreadsheet },
  },

  {
    path: '/alerts',
    component: Alerts,
    menu: { group: 'site', label: ['Alerts and mail', '告警与邮件'], icon: IconBell },
  },
  {
    path: '/operators',
    component: Operators,
    needs: 'owner',
    menu: { group: 'site', label: ['Operators', '操作员'], icon: IconUserShield },
  },
  { path: '/settings', component: Settings, menu: { group: 'site', label: ['Settings', '设置'], icon: IconSettings } },
  {
    path: '/audit-log',
    component: AuditLog,
    needs: 'owner',
    menu: { group: 'site', label: ['Audit log', '操作日志'], icon: IconHistory },
  },
  { path: '/account', component: Account },
];
