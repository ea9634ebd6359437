import type { Phrase } from '../../shared/language.js';
import type { Item } from '../api.js';
import type { Statuses } from '../kit/status.js';

export type Payment = Item<'GET /payments'>;

export const PAYMENT_STATUSES: Statuses<Payment['status']> = {
  creating: ['Being created', '创建中', 'busy'],
  waiting: ['Waiting', '待付款', 'busy'],
  confirming: ['Confirming', '确认中', 'busy'],
  short: ['Underpaid', '少付', 'waiting'],
  review: ['To check', '待核实', 'waiting'],
  paid: ['Paid', '已到账', 'good'],
  expired: ['Expired', '已过期', 'over'],
  failed: ['Failed', '失败', 'bad'],
};

export const PAYMENT_OUTCOMES: Record<NonNullable<Payment['outcome']>, Phrase> = {
  exact: ['Paid in full', '足额到账'],
  short: ['Less than was due', '低于应付金额'],
  excess: ['Overpaid', '多付'],
  late: ['Paid late', '逾期到账'],
  second: ['Paid again', '重复付款'],
};
