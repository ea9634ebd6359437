import {
  IconBell,
  IconBuildingBank,
  IconCards,
  IconCashMove,
  IconCashMoveBack,
  IconHistory,
  IconPackage,
  IconSend,
  IconSettings,
  IconUserShield,
  IconUsers,
} from '@tabler/icons-react';
import type { Screen } from '../kit/screen.js';
import { BuyerPage } from './buyers/buyer.js';
import { Buyers } from './buyers/buyers.js';
import { BatchPage } from './cards/batch.js';
import { Batches } from './cards/batches.js';
import { ChannelPage } from './channels/channel.js';
import { Channels } from './channels/channels.js';
import { Deliveries } from './deliveries.js';
import { PaymentPage } from './payments/payment.js';
import { Payments } from './payments/payments.js';
import { PayoutPage } from './payouts/payout.js';
import { Payouts } from './payouts/payouts.js';
import { ProductPage } from './products/product.js';
import { Products } from './products/products.js';
import { Account } from './site/account.js';
import { Alerts } from './site/alerts.js';
import { AuditLog } from './site/audit-log.js';
import { Operators } from './site/operators.js';
import { Settings } from './site/settings.js';

export const manageScreens: Screen[] = [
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
  { path: '/cards', component: Batches, menu: { group: 'selling', label: ['Cards', '卡密'], icon: IconCards } },
  { path: '/cards/:id', component: BatchPage },
  { path: '/buyers', component: Buyers, menu: { group: 'selling', label: ['Buyers', '买家'], icon: IconUsers } },
  { path: '/buyers/:id', component: BuyerPage },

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
