import { defineFacts, type Fact, storeFact, type Wording, wordFact } from '../../platform/common/wording.js';
import { type PayoutReport, type Reasoned, reasonOf } from '../gateways/index.js';
import type { Payout, PayoutStatus } from './tables.js';

export const STATUSES_IN_CHINESE: Record<PayoutStatus, string> = {
  awaiting_approval: '待审批',
  approved: '已批准',
  submitting: '提交中',
  accepted: '网关已受理',
  unknown: '结果未知',
  paid: '已付',
  failed: '失败',
  rejected: '已拒绝',
  canceled: '已取消',
};

const STATES_IN_CHINESE: Record<PayoutReport['state'], string> = {
  pending: '处理中',
  paid: '已付',
  failed: '失败',
  unrecognised: '无法识别',
};

export const facts = defineFacts('payouts', {
  within_threshold: () => ['It is within the approval threshold', '未超过审批金额，自动批准'],
  approved: () => ['Approved', '已批准'],
  rejected: () => ['Rejected', '已拒绝'],
  ended: ({ status }: { status: PayoutStatus }) => [
    `The payout is ${status}`,
    `出款已结束：${STATUSES_IN_CHINESE[status]}`,
  ],
  cut_off: () => ['The submit was cut off before its reply', '提交在收到回复前中断'],
  under_way: () => ['The gateway has the payout, and is working on it', '网关已受理，正在处理'],
  gateway_status: ({ state, rawStatus }: Pick<PayoutReport, 'state' | 'rawStatus'>) => [
    `The gateway's status is ${rawStatus}`,
    `网关状态：${STATES_IN_CHINESE[state]}${rawStatus === 'refused' || rawStatus === 'accepted' ? '' : `（${rawStatus}）`}`,
  ],
  notice: ({ state, rawStatus }: Pick<PayoutReport, 'state' | 'rawStatus'>) => [
    `${state} (status ${rawStatus})`,
    `${STATES_IN_CHINESE[state]}（状态 ${rawStatus}）`,
  ],
  details_match: () => ['The number, amount and address match', '单号、金额和地址均一致'],
  details_differ: () => ['The details differ', '单号、金额或地址不一致'],
  not_submitting: () => ['The payout is not being submitted', '该出款并未在提交中'],

  gateway_said: ({ en, zh }: Wording) => [en, zh],
  channel_unusable: ({ why }: { why: Wording }) => [`the channel cannot be used: ${why.en}`, `渠道无法使用：${why.zh}`],
  channel_changed: ({ coin, network }: { coin: string; network: string }) => [
    `the channel no longer sends ${coin} over ${network}`,
    `该渠道已不再通过 ${network} 汇出 ${coin}`,
  ],
  no_query: () => ['the gateway has no query call, and has sent no result', '该网关不支持查询，也尚未通知结果'],
  busy: () => ['the gateway is slow to answer', '网关响应缓慢'],
  another_refund: () => [
    "the gateway's answer may be about another refund of this payment",
    '网关的答复可能针对该笔收款的另一笔退款',
  ],

  not_signed: ({ transfer, why }: { transfer: string; why: Wording }) => [
    `transfer ${transfer}: ${why.en}`,
    `转账 ${transfer}：${why.zh}`,
  ],
  too_many_pages: ({ most }: { most: number }) => [
    `the list of pending signatures has more than ${most} pages`,
    `待签名列表超过 ${most} 页`,
  ],
  no_longer_asked: () => ['The gateway no longer asks for this signature', '网关已不再请求该签名'],
  signing_off: () => ['Co-signing was turned off', '协同签名已关闭'],
  collection_off: () => ['Collection was turned off', '资金归集已关闭'],
  works_again: () => ['It works again', '已恢复正常'],
});

/** Why a call to the gateway came to nothing. `hide` takes out what must not be stored. */
export function failureFact(failure: Reasoned, hide = (text: string) => text): Fact {
  const { en, zh } = reasonOf(failure);
  return facts.gateway_said({ en: hide(en), zh: hide(zh) });
}

export const problemColumns = (problem: Fact | undefined) => ({
  problem: problem?.en ?? null,
  problem_fact: storeFact(problem),
});

export const problemOf = ({ problem, problem_fact }: Payout) => wordFact(problem_fact, problem ?? '');
