import type { Phrase } from '../../shared/language.js';
import type { Item } from '../api.js';
import type { Statuses } from '../kit/status.js';

export type Run = Item<'GET /reconciliations'>;
export type Finding = Item<'GET /reconciliations/:id/findings'>;

export const RUN_TYPES: Record<Run['type'], Phrase> = {
  full: ['Full check', '全量对账'],
  status: ['Status check', '状态对账'],
  amount: ['Amount check', '金额对账'],
};

export const RUN_STATUSES: Statuses<Run['status']> = {
  queued: ['Queued', '排队中', 'waiting'],
  running: ['Running', '进行中', 'busy'],
  completed: ['Finished', '已完成', 'good'],
  canceled: ['Stopped', '已停止', 'over'],
};

export const SCOPES: Record<Finding['scope'], Phrase> = {
  purchases: ['Purchases', '采购单'],
  payments: ['Payments', '收款'],
  payouts: ['Payouts', '出款'],
  supplier_balance: ['Balance at a supplier', '供应商余额'],
  gateway_balance: ['Balance at a gateway', '网关余额'],
  books: ['Our own books', '本站账目'],
};

export const OUTCOMES: Statuses<Finding['outcome']> = {
  discrepancy: ['Differs', '有差异', 'bad'],
  healed: ['Put right', '已自动修复', 'good'],
  unchecked: ['Not checked', '未能核对', 'waiting'],
  noted: ['Noted', '仅供参考', 'over'],
};

export const ASPECTS: Record<Finding['aspect'], Phrase> = {
  record: ['Record', '记录'],
  outcome: ['Outcome', '结果'],
  status: ['Status', '状态'],
  amount: ['Amount', '金额'],
  currency: ['Currency', '币种'],
  refund: ['Refund', '退款金额'],
  fee: ['Fee', '手续费'],
  balance: ['Balance', '余额'],
  content: ['Delivery', '发货内容'],
  address: ['Address', '收款地址'],
  rule: ['Rule', '规则'],
};
