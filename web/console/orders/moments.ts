import { t } from '../../shared/language.js';
import { CASE_KINDS } from '../cases/words.js';
import type { Statuses, Tone } from '../kit/status.js';
import { eitherOf, type Glossary, humanize, wordFor } from '../kit/words.js';
import { ORDER_SOURCES, type OrderDetails, SUPPLIES } from './words.js';

type OrderMoment = OrderDetails['timeline'][number];

/** A purchase's own timeline has less to say. */
export type Moment = Omit<OrderMoment, 'detail_zh' | 'accounts'> & Partial<OrderMoment>;

const KINDS: Glossary = {
  order: ['Order', '订单'],
  checkout: ['Checkout', '结账'],
  payment: ['Payment', '收款'],
  webhook: ["Gateway's webhook", '网关通知'],
  payout: ['Payout', '出款'],
  ledger: ['Ledger', '记账'],
  purchase: ['Purchase', '采购'],
  poll: ['Asked the supplier', '查询供应商'],
  callback_in: ['Callback from the supplier', '供应商回调'],
  callback_out: ['Callback to the buyer', '回调下游'],
  cancellation: ['Cancellation', '取消'],
  delivery: ['Delivery', '发货'],
  refund: ['Refund', '退款'],
  case: ['Case', '待办事项'],
  operator: ['Operator', '人工操作'],
};

const OUTCOMES: Statuses = {
  placed: ['placed', '已创建', 'busy'],
  started: ['started', '已发起', 'busy'],
  requested: ['requested', '已申请', 'busy'],
  accepted: ['accepted', '已受理', 'busy'],
  received: ['received', '已收到', 'busy'],
  asking_supplier: ['asking the supplier', '正在询问供应商', 'busy'],
  retry: ['retried', '重试', 'busy'],
  switch_source: ['changed the source', '更换货源', 'busy'],
  resend_mail: ['mailed the goods again', '重发邮件', 'busy'],
  link_given: ["gave the order's link", '提供订单链接', 'busy'],
  resend_callback: ['sent the callback again', '重发回调', 'busy'],

  delivered: ['delivered', '已发货', 'good'],
  deliver: ['delivered by hand', '人工发货', 'good'],
  replaced: ['replaced the goods', '换货', 'good'],
  corrected: ['corrected the delivery', '人工更正发货内容', 'good'],
  acknowledged: ['acknowledged', '对方已确认', 'good'],
  confirmed: ['confirmed by hand', '人工确认到账', 'good'],
  exact: ['paid in full', '足额到账', 'good'],
  excess: ['overpaid', '多付', 'good'],

  short: ['underpaid', '少付', 'waiting'],
  late: ['paid late', '逾期到账', 'waiting'],
  second: ['paid again', '重复付款', 'waiting'],
  review: ['to be checked', '待核实', 'waiting'],
  unknown: ['no clear answer', '结果未知', 'waiting'],
  later: ['put off', '稍后再试', 'waiting'],
  opened: ['opened', '已创建', 'waiting'],

  failed: ['failed', '失败', 'bad'],
  refused: ['refused', '被拒绝', 'bad'],
  denied: ['denied', '被拒绝', 'bad'],
  not_sent: ['not sent', '未能发出', 'bad'],
  exception: ['needs an operator', '需要人工处理', 'bad'],
  payment_failed: ['not paid', '付款失败', 'bad'],
  mail_refused: ['email refused', '邮件被拒收', 'bad'],
  mail_given_up: ['email given up', '邮件未能送达', 'bad'],

  closed: ['closed', '已关闭', 'over'],
  canceled: ['canceled', '已取消', 'over'],
  expired: ['expired', '已过期', 'over'],
  refunded: ['refunded', '已退款', 'over'],
  credit_moved: ['moved the credit', '转移余额', 'over'],
  write_off: ['written off', '核销', 'over'],
  purchase: ['buyer charged', '买家扣款', 'over'],
  payment: ['payment credited', '收款入账', 'over'],
  refund: ['buyer refunded', '退款给买家', 'over'],
  supplier_charge: ['supplier paid', '供应商扣款', 'over'],
  supplier_refund: ['supplier refunded us', '供应商退款', 'over'],
  gateway_fee: ["gateway's fee", '网关手续费', 'over'],
  payment_fee: ['payment fee', '支付手续费', 'over'],
  payment_shortfall_repaid: ['shortfall repaid', '差额已归还', 'over'],
  payment_shortfall: ['shortfall made up', '店铺补足差额', 'over'],
  refunded_elsewhere: ['refunded outside the shop', '已在站外退款', 'over'],
  wallet_part: ['set aside from the wallet', '余额预扣', 'over'],
  wallet_part_returned: ['back in the wallet', '预扣退回', 'over'],
  discount: ['discount given', '优惠', 'over'],
  discount_undone: ['discount undone', '优惠冲回', 'over'],
  guest_credit: ["guest's money moved", '游客余额转移', 'over'],
};

const ACCOUNTS: Glossary = {
  wallet: ['Wallet', '钱包'],
  supplier: ['Supplier', '供应商'],
  channel: ['Channel', '支付渠道'],
  sales: ['Sales', '销售收入'],
  purchases: ['Purchases', '采购成本'],
  write_offs: ['Losses', '损失'],
  adjustments: ['Adjustments', '调账'],
  fees: ['Fees', '手续费'],
  orders_held: ['Set aside for orders', '订单预扣款'],
  discounts: ['Discounts', '优惠支出'],
  discounted_sales: ['Sales forgone', '销售折让'],
  gift_cards: ['Gift cards', '礼品卡'],
  imported: ['Before the move', '迁移前'],
  payouts_held: ['Held for payouts', '出款冻结'],
};

/** Kinds of moment whose detail is one of our own codes. */
const CODED_DETAILS: Record<string, Glossary> = { order: ORDER_SOURCES, delivery: SUPPLIES, case: CASE_KINDS };

function accountName({ account, name }: NonNullable<Moment['accounts']>[number]): string {
  const [kind = ''] = account.split(':');
  if (kind === 'wallet' && !name) return t("The guest's wallet", '游客钱包');
  return wordFor(ACCOUNTS, kind) + (name ? t(` (${name})`, `（${name}）`) : '');
}

function detailOf({ kind, detail, detail_zh, accounts }: Moment): string {
  if (accounts) return accounts.map(accountName).join(' → ');
  const glossary = CODED_DETAILS[kind];
  return glossary && /^\w+$/.test(detail) ? wordFor(glossary, detail) : eitherOf(detail, detail_zh);
}

export function describeMoment(moment: Moment) {
  const { kind, outcome } = moment;
  const unlisted = humanize(outcome).toLowerCase();
  const [english, chinese, tone]: readonly [string, string, Tone] = OUTCOMES[outcome] ?? [unlisted, unlisted, 'over'];
  return { title: wordFor(KINDS, kind) + t(`: ${english}`, `：${chinese}`), detail: detailOf(moment), tone };
}
