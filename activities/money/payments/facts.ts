import { defineFacts, type Wording } from '../../platform/common/wording.js';

/** `12.5 USDT`, as facts keep an amount. */
export const inWords = (amount: string, currency: string) => `${amount} ${currency}`;

/** What a payment's order shows on its timeline, and how its case was closed. */
export const facts = defineFacts('payments', {
  about: ({ reference, said }: { reference: string; said: Wording }) => [
    `${reference}: ${said.en}`,
    `${reference}：${said.zh}`,
  ],
  gateway_said: (said: Wording) => [said.en, said.zh],
  started: ({ asked, channel }: { asked: string; channel: string }) => [
    `${asked} through ${channel}`,
    `通过 ${channel} 支付 ${asked}`,
  ],
  received: ({ received, worth }: { received: string; worth: string }) => [
    `${received} received, worth ${worth}`,
    `已到账 ${received}，折合 ${worth}`,
  ],
  made_up: ({ amount }: { amount: string }) => [
    `accepted, with ${amount} made up by the shop`,
    `按足额处理，店铺补足 ${amount}`,
  ],
  kept_in_wallet: ({ said }: { said: Wording }) => [`${said.en}, kept in the wallet`, `${said.zh}，留在钱包中`],
  credited: ({ said }: { said: Wording }) => [`The payment was credited: ${said.en}`, `付款已入账：${said.zh}`],
  now_unpaid: ({ status }: { status: 'waiting' | 'confirming' | 'expired' | 'failed' }) => [
    `The gateway now calls it ${status}`,
    `网关现在显示${{ waiting: '待付款', confirming: '确认中', expired: '已过期', failed: '已失败' }[status]}`,
  ],
  left_sandbox: () => ['The channel is off, or no longer uses test coins', '渠道已停用，或已不再使用测试环境'],
});

/** Why a payment needs a person. */
export const doubts = defineFacts('payment_doubts', {
  unknown_status: ({ status, note }: { status: string; note: Wording }) => [
    `The gateway gives the status "${status}", which is not known. ${note.en}`.trim(),
    `网关返回了未知状态“${status}”。${note.zh}`,
  ],
  flagged: ({ status, note }: { status: string; note: Wording }) => [
    note.en || `Its status is "${status}".`,
    note.zh || `网关状态为“${status}”，需要人工核实。`,
  ],
  refunded: () => ['The gateway says that it was refunded.', '网关显示这笔付款已退回。'],
  money_after_end: ({ state, reported }: { state: string; reported: string }) => [
    `The gateway calls it ${state}, but also reports ${reported}.`,
    `网关显示已过期或失败，同时又报告收到 ${reported}。`,
  ],
  no_amount: () => ['The gateway does not say how much arrived.', '网关没有说明实际到账金额。'],
  other_amount: ({ due, reported }: { due: string; reported: string }) => [
    `${due} was due, but the gateway reports ${reported}.`,
    `应付 ${due}，网关报告的却是 ${reported}。`,
  ],
  notice_differs: ({ due, notified }: { due: string; notified: string }) => [
    `${due} was due, but a signed webhook reports ${notified}.`,
    `应付 ${due}，带签名的通知却显示 ${notified}。`,
  ],
  notice_says_less: ({ notified, reported }: { notified: string; reported: string }) => [
    `A signed webhook says that ${notified} came, and the gateway has also reported ${reported}.`,
    `带签名的通知显示到账 ${notified}，网关另又报告到账 ${reported}。`,
  ],
  paid_twice: ({ ids }: { ids: string[] }) => [
    `The gateway reports it paid under more than one number (${ids.join(', ')}), so the buyer may have paid twice.`,
    `网关以多个单号（${ids.join('、')}）通知了这笔付款，买家可能重复支付。`,
  ],
  transfer_used: ({ by }: { by: string }) => [
    `Its transaction has already paid ${by}.`,
    `该链上交易已用于付款 ${by}。`,
  ],
  transfer_disputed: ({ rival }: { rival: string }) => [
    `Its transaction may be for payment ${rival}, which has the same amount. Find out who sent it.`,
    `该链上交易也可能属于金额相同的付款 ${rival}，请先查明是谁转的账。`,
  ],
  unconfirmed_notice: () => [
    "A signed webhook reports money, but the gateway's query does not confirm that.",
    '带签名的通知显示已到账，但网关的查询接口未予确认。',
  ],
  no_answer: () => [
    'A webhook came over an hour ago, and the gateway has answered no query since.',
    '一个多小时前收到了通知，但此后网关一直无法查询。',
  ],
  still_confirming: () => ['Its transfer is still unconfirmed a day after it expired.', '过期一天后，其转账仍未确认。'],
});
