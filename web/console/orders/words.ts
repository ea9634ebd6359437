import type { Item, Reply } from '../api.js';
import type { Statuses } from '../kit/status.js';
import type { Glossary } from '../kit/words.js';

export type Order = Item<'GET /orders'>;
export type OrderDetails = Reply<'GET /orders/:id'>;
export type Line = OrderDetails['lines'][number];

export const ORDER_STATUSES: Statuses<Order['status']> = {
  pending_payment: ['Unpaid', '待付款', 'waiting'],
  fulfilling: ['Being supplied', '发货中', 'busy'],
  partially_delivered: ['Partly delivered', '部分发货', 'busy'],
  delivered: ['Delivered', '已发货', 'good'],
  completed: ['Completed', '已完成', 'good'],
  canceled: ['Canceled', '已取消', 'over'],
  partially_refunded: ['Partly refunded', '部分退款', 'over'],
  refunded: ['Refunded', '已退款', 'over'],
};

export const CALLBACK_STATUSES: Statuses = {
  pending: ['Sending', '发送中', 'busy'],
  acknowledged: ['Acknowledged', '已确认', 'good'],
  given_up: ['Given up', '已放弃', 'bad'],
};

export const ORDER_SOURCES = { shop: ['Shop', '商店'], peer: ['Another site', '下游站点'] } satisfies Glossary;

export const SUPPLIES = {
  cards: ['Own cards', '自有卡密'],
  text: ['Fixed text', '固定内容'],
  manual: ['By hand', '人工发货'],
  supplier: ['From a supplier', '供应商发货'],
} satisfies Glossary;

export const WORKFLOWS: Glossary = {
  checkout: ['Checkout', '结账'],
  payment: ['Payment', '收款'],
  procurement: ['Purchase', '采购'],
  cancellation: ['Cancellation', '取消'],
  callback: ['Callback', '回调'],
  payout: ['Payout', '出款'],
};
