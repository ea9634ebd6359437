import type { CaseActionName, CaseKind } from '../../../api/types.js';
import type { Phrase } from '../../shared/language.js';
import type { Glossary } from '../kit/words.js';

export const CASE_KINDS: Record<CaseKind, Phrase> = {
  purchase_failed: ['Purchase failed', '采购失败'],
  purchase_slow: ['Slow purchase', '采购超时'],
  cancellation_stuck: ['Cancellation unanswered', '取消无回应'],
  manual_delivery: ['To deliver by hand', '待人工发货'],
  callback_given_up: ['Callback failed', '回调失败'],
  mail_failed: ['Email not sent', '邮件发送失败'],
  guest_credit: ["Guest's money", '游客余额'],
  low_stock: ['Low stock', '库存不足'],
  low_supplier_balance: ['Low balance at a supplier', '供应商余额不足'],
  selling_at_loss: ['Price below cost', '售价低于成本'],
  supplier_sync_failing: ['Sync failing', '同步失败'],
  supplier_overcharge: ['Supplier overcharged', '供应商多扣款'],
  supplier_refund: ['Supplier refunded', '供应商已退款'],
  unwanted_delivery: ['Unwanted delivery', '多余的发货'],
  duplicate_purchase: ['Duplicate purchase', '重复采购'],
  payment_review: ['Payment to check', '收款待核实'],
  stray_payment: ['Unknown payment', '来源不明的收款'],
  unreadable_webhook: ['Unreadable webhook', '无法解析的通知'],
  payout_approval: ['Payout to approve', '出款待审批'],
  payout_unresolved: ['Payout unresolved', '出款结果未知'],
  payout_contradicted: ['Payout contradicted', '出款结果矛盾'],
  payout_unexpected: ['Unexpected payout', '异常出款'],
  payout_tampered: ['Payout altered', '出款被篡改'],
  payout_refused: ['Payout refused', '出款被拒绝'],
  signature_requested: ['Signature requested', '待签名'],
  signing_failed: ['Co-signing fails', '协同签名失败'],
  collection_failed: ['Collecting funds fails', '资金归集失败'],
  discrepancy: ['Records differ', '对账差异'],
  reconciliation_incomplete: ['Reconciliation incomplete', '对账未完成'],
  short_delivery: ['Fewer goods than bought', '发货数量不足'],
  delivery_changed: ['Supplier changed a delivery', '供应商更正了发货内容'],
  supplier_sku_changed: ["Supplier's SKU changed", '供应商规格已变更'],
  mail_given_up: ['Email given up', '邮件未能送达'],
  sandbox_channel: ['A channel uses test coins', '支付渠道使用测试环境'],
  import_debt: ['Debt from the old shop', '旧店遗留的欠款'],
  import_sign_in: ['Member cannot sign in', '会员无法登录'],
  import_review: ['To check after the move', '迁移后待核对'],
  payout_stalled: ['Payout not sent', '出款未发出'],
  backup_failed: ['Backup failed', '备份失败'],
  low_disk: ['Disk nearly full', '磁盘空间不足'],
};

/** The details that reasons leave out, because alerts carry reasons off the site. */
export const CASE_DETAILS: Glossary = {
  amount: ['Amount', '金额'],
  address: ['Address', '收款地址'],
  requested_by: ['Requested by', '申请人'],
  due: ['Due', '应付金额'],
  reported: ['Reported', '网关报告的金额'],
  gateway_status: ["Gateway's status", '网关状态'],
  gateway_amount: ["Gateway's amount", '网关报告的金额'],
  gateway_address: ["Gateway's address", '网关报告的地址'],
  asked_amount: ['Amount that we were asked to confirm', '被要求确认的金额'],
  asked_address: ['Address that we were asked to confirm', '被要求确认的地址'],
  tx_hash: ['Transaction hash', '交易哈希'],
  listed_amount: ['Listed at', '标价'],
  charged_amount: ['Charged', '实际扣款'],
};

interface ActionWords {
  label: Phrase;
  /** What will happen. An action that has none, and needs no input, is done without asking. */
  effect?: Phrase;
  danger?: boolean;
}

const CHECK: ActionWords = { label: ['Ask the gateway', '向网关查询'] };

/** These have dialogs of their own, with their own words. */
type HandMade = 'deliver' | 'switch_source' | 'check_balance';

export const CASE_ACTIONS: Record<string, ActionWords> = {
  dismiss: {
    label: ['Dismiss', '忽略'],
    effect: ['Closes the case and changes nothing else.', '关闭该事项，不做其他改动。'],
  },
  retry: {
    label: ['Retry', '重试'],
    effect: ['Asks the supplier again. The goods are never bought twice.', '重新向供应商下单，不会重复购买。'],
  },
  cancel: {
    label: ['Cancel and refund', '取消并退款'],
    effect: [
      "Cancels this line and refunds it to the buyer's wallet. A supplier that has the order must agree first.",
      '取消该子订单并退款到买家钱包。若供应商已受理，需对方先同意取消。',
    ],
    danger: true,
  },
  write_off: {
    label: ['Write off', '核销'],
    effect: [
      'Gives up on the supplier: the buyer is refunded, and what we paid is booked as our loss.',
      '不再等待供应商：向买家退款，已付的货款记为我方损失。',
    ],
    danger: true,
  },
  back_up: { label: ['Back up now', '立即备份'] },
  wake: { label: ['Wake stalled work', '恢复停滞的任务'] },
  resend: { label: ['Send again', '重新发送'] },
  sync: { label: ['Sync now', '立即同步'] },
  unpin_price: {
    label: ["Follow the supplier's price", '恢复跟随供货价'],
    effect: ['The price that you set by hand will be replaced.', '你手动设置的售价将被替换。'],
  },
  move_credit: {
    label: ['Move to a member', '转给会员'],
    effect: ["Moves all of the guest's money to a member's wallet.", '把该游客的全部余额转入一位会员的钱包。'],
    danger: true,
  },
  check: CHECK,
  check_payment: CHECK,
  confirm_payment: {
    label: ['Confirm receipt', '确认到账'],
    effect: [
      'Credits the buyer. Do this only if you have seen the money arrive.',
      '为买家入账。请务必先确认款项确已到账。',
    ],
    danger: true,
  },
  approve: {
    label: ['Approve', '批准'],
    effect: ['The money will be sent, and cannot be called back.', '款项将被汇出，且无法撤回。'],
  },
  reject: { label: ['Reject', '拒绝'], effect: ['No money will be sent.', '款项不会汇出。'], danger: true },
  mark_paid: {
    label: ['Mark as paid', '标记为已付'],
    effect: ['Do this only if you have seen that the money was sent.', '请务必先确认款项确已汇出。'],
    danger: true,
  },
  mark_failed: {
    label: ['Mark as failed', '标记为失败'],
    effect: [
      'Releases the held money. If the gateway sends it after all, it is paid twice.',
      '将解冻这笔款项。如果网关之后仍然汇出，就会重复付款。',
    ],
    danger: true,
  },
  refund_missing: {
    label: ['Refund the missing units', '退还未发货部分'],
    effect: ['Refunds what the buyer paid for the units that did not come.', '把未发货部分的货款退给买家。'],
    danger: true,
  },
  take_correction: {
    label: ['Pass it on to the buyer', '转发给买家'],
    effect: [
      'Reads the order from the supplier again. What it shows now replaces what the buyer has, and the buyer is told.',
      '重新向供应商读取订单，用其当前内容替换买家收到的内容，并通知买家。',
    ],
  },
  follow_label: {
    label: ["Use the supplier's name", '改用供应商的规格名'],
    effect: ['Replaces your name for this SKU, and puts it back on sale.', '替换你填写的规格名，并恢复销售。'],
  },
  keep_label: {
    label: ['Keep my name and sell', '保留我的规格名并恢复销售'],
    effect: [
      'Do this only if your name for this SKU is true of what the supplier now delivers.',
      '请先确认你的规格名与供应商现在发的货相符。',
    ],
    danger: true,
  },
  resend_mail: {
    label: ['Mail again', '重发邮件'],
    effect: [
      'Mails the goods to the buyer again. Give an address only to correct theirs.',
      '重新把发货内容发给买家。只有需要更正邮箱时才填写。',
    ],
  },
  record_refund: {
    label: ['Record a refund made elsewhere', '登记站外退款'],
    effect: [
      "Takes the money out of the guest's wallet. Do this only after you have paid them.",
      '将从游客余额中扣除该款项。请务必先完成退款。',
    ],
    danger: true,
  },
} satisfies Record<Exclude<CaseActionName, HandMade>, ActionWords>;

export const ACTION_FIELDS: Glossary = {
  reason: ['Reason', '原因'],
  note: ['Note', '备注'],
  accept_loss: ['Buy even if it costs more than the buyer paid', '即使成本高于售价也采购'],
  member_email: ["The member's email", '会员邮箱'],
  received: ["Total received, in the payment's currency", '实际到账总额（按支付币种）'],
  tx_hash: ['Transaction hash', '交易哈希'],
  evidence: ['How you know', '依据'],
  nothing_bought: ['The supplier confirms that nothing was bought: book no loss', '已向供应商确认未成交，不记损失'],
  email: ['Another address', '改发到此邮箱'],
  amount: ['Amount (empty: all of it)', '金额（留空为全部）'],
};
