import { type Phrase, t } from '../../shared/language.js';
import type { Item, Reply } from '../api.js';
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

export const PAYOUT_EVENTS: Statuses<Reply<'GET /payouts/:id'>['events'][number]['kind']> = {
  ...PAYOUT_STATUSES,
  requested: ['Requested', '已申请', 'busy'],
  refused: ['Refused by the gateway', '网关拒绝', 'bad'],
  notice: ['Webhook', '网关通知', 'over'],
  confirmed: ['Confirmed to the gateway', '已向网关确认', 'good'],
  confirmation_refused: ['Confirmation refused', '已拒绝网关的确认请求', 'bad'],
  payee_shown: ['Bank details shown', '查看了银行信息', 'over'],
};

export const PAYOUT_KINDS: Record<Payout['kind'], Phrase> = {
  withdrawal: ['Withdrawal', '买家提现'],
  payout: ['Payout', '店铺出款'],
  refund: ['Refund', '退款'],
};

export const OWNER_REASONS: Record<NonNullable<Payout['origin']>['owner_reasons'][number], Phrase> = {
  unbacked_money: [
    'Not all of the money came through a gateway or from an owner.',
    '部分款项既非网关到账，也非店主存入。',
  ],
  operator_access: ['An operator could have acted as this buyer.', '有操作员可能以该买家的身份操作。'],
  guest_link: ["Whoever holds the order's link named the address.", '收款地址由持有订单链接的人填写。'],
  operator_request: ['An operator named the address.', '收款地址由操作员填写。'],
};

export const ACCESS_ACTIONS: Glossary = {
  'POST /buyers': ['Created the account', '创建了该账户'],
  'PATCH /buyers/:id': ['Changed the email', '修改了邮箱'],
  'POST /buyers/:id/password': ['Set the password', '重置了密码'],
  'POST /buyers/:id/credential': ['Issued the API credential', '签发了 API 凭证'],
  'POST /orders/:id/resend-mail': ['Mailed the order to another address', '把订单邮件发往了其他邮箱'],
  'POST /orders/:id/link': ["Got the order's link", '获取了订单链接'],
};

export const networkName = (network: Payout['network']) => (network === 'BANK' ? t('BANK', '银行卡') : network);
