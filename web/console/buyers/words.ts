import { t } from '../../shared/language.js';
import type { Item } from '../api.js';
import type { Statuses } from '../kit/status.js';
import type { Glossary } from '../kit/words.js';

export type Buyer = Item<'GET /buyers'>;

export const ACCOUNT_STATUSES: Statuses<Buyer['status']> = {
  active: ['Active', '正常', 'good'],
  disabled: ['Disabled', '已停用', 'bad'],
};

export const WALLET_REASONS: Glossary = {
  purchase: ['Purchase', '购物消费'],
  payment: ['Payment received', '付款到账'],
  payment_shortfall: ['Shortfall made up by the shop', '店铺补足差额'],
  payment_shortfall_repaid: ['Shortfall repaid to the shop', '归还店铺补足的差额'],
  gift_card: ['Gift card', '礼品卡兑换'],
  refunded_elsewhere: ['Refunded outside the shop', '已在站外退款'],
  wallet_part: ['Set aside for an order', '订单预扣'],
  wallet_part_returned: ['No longer set aside', '预扣退回'],
  imported_top_up: ['Top-up', '充值'],
  opening_balance: ['Opening balance', '期初余额'],
  refund: ['Refund', '退款'],
  adjustment: ['Adjustment', '人工调整'],
  guest_credit: ["Guest's money moved", '游客余额转移'],
  payout_hold: ['Held for a payout', '出款冻结'],
  payout_release: ['Payout released', '出款退回'],
};

export const nameOf = ({ id, email }: Buyer) => email ?? t(`Guest ${id}`, `游客 ${id}`);
