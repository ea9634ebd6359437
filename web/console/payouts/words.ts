import type { Item } from '../api.js';
import type { Statuses } from '../kit/status.js';
import type { Glossary } from '../kit/words.js';

export type Payout = Item<'GET /payouts'>;

export const PAYOUT_STATUSES: Statuses<Payout['status']> = {
  awaiting_approval: ['To approve', '待审批', 'waiting'],
  approved: ['Approved', '已批准', 'busy'],
  submitting: ['Being sent', '提交中', 'busy'],
  accepted: ['With the gateway', '网关已受理', 'busy'],
  unknown: ['Outcome unknown', '结果未知', 'waiting'],
  paid: ['Paid', '已付', 'good'],
  failed: ['Failed', '失败', 'bad'],
  rejected: ['Rejected', '已拒绝', 'over'],
  canceled: ['Canceled', '已取消', 'over'],
};

export const PAYOUT_EVENTS: Statuses = {
  ...PAYOUT_STATUSES,
  requested: ['Requested', '已申请', 'busy'],
  refused: ['Refused by the gateway', '网关拒绝', 'bad'],
  notice: ['Webhook', '网关通知', 'over'],
  confirmed: ['Confirmed to the gateway', '已向网关确认', 'good'],
  confirmation_refused: ['Confirmation refused', '已拒绝网关的确认请求', 'bad'],
  payee_shown: ['Bank details shown', '查看了银行信息', 'over'],
};

export const PAYOUT_KINDS: Glossary = {
  withdrawal: ['Withdrawal', '买家提现'],
  payout: ['Payout', '店铺出款'],
  refund: ['Refund', '退款'],
};
