import { defineFacts, type Fact, type Wording } from '../../platform/common/wording.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import { statusInChinese } from '../../platform/protocol/status-words.js';

interface Failure {
  supplier: string;
  reason: string;
}

interface TheirOrder {
  order: string;
  status: string;
}

const why = (reason: string) => wordFailure(reason).zh;

export const facts = defineFacts('procurement', {
  // The timeline
  answered: ({ number, supplier, order, status }: TheirOrder & { number: string; supplier: string }) => [
    `${number} at ${supplier}: order ${order} is ${status}`,
    `向 ${supplier} 采购 ${number}：对方订单 ${order} ${statusInChinese(status)}`,
  ],
  attempt_failed: ({ number, supplier, reason }: Failure & { number: string }) => [
    `${number} at ${supplier}: ${reason}`,
    `向 ${supplier} 采购 ${number}：${why(reason)}`,
  ],
  polled: ({ status }: { status: string }) => [`The supplier says ${status}`, `供应商称订单${statusInChinese(status)}`],
  poll_failed: ({ reason }: { reason: string }) => [reason, why(reason)],
  called_back: ({ order, status }: TheirOrder) => [
    `Order ${order} is ${status}`,
    `对方订单 ${order} ${statusInChinese(status)}`,
  ],
  other_order_called_back: ({ order, status }: TheirOrder) => [
    `Order ${order} is ${status}, but it is not the order that we placed`,
    `对方订单 ${order} ${statusInChinese(status)}，但它不是我方下的那一单`,
  ],

  // Cancellations
  cancel_asked: ({ by, reason }: { by: string; reason: Wording }) => [
    `${by}: ${reason.en}`,
    `${by === 'buyer' ? '买家' : by}：${reason.zh}`,
  ],
  canceled_by_peer: () => ['Canceled through the API', '下游站点通过接口取消'],
  canceled_by_supplier: () => ['The supplier canceled the purchase', '供应商取消了这笔采购'],
  cancel_unanswered: ({ supplier, reason }: Failure) => [`${supplier}: ${reason}`, `${supplier}：${why(reason)}`],
  cancel_refused: ({ supplier, reason }: Failure) => [
    `${supplier} refused: ${reason}`,
    `${supplier} 拒绝取消：${why(reason)}`,
  ],
  delivered_first: () => ['the goods were delivered first', '取消之前已经发货'],

  // Why a procurement needs an operator
  no_source: () => ['The SKU has no source.', '该规格没有货源。'],
  sources_failed: ({ verdicts }: { verdicts: Wording[] }) => [
    verdicts.map(({ en }) => en).join(' '),
    verdicts.map(({ zh }) => zh).join(''),
  ],
  gave_up: ({ supplier, reason }: Failure) => [`${supplier}: ${reason}.`, `${supplier}：${why(reason)}。`],
  refunded_instead: () => [
    'The supplier refunded the purchase instead of delivering it.',
    '供应商没有发货，而是退了款。',
  ],
  called_off_for_part: () => [
    'The purchase was called off for a part refund. Buy again, or cancel to refund the rest.',
    '因部分退款，这笔采购已撤销。请重新采购，或取消并退还余款。',
  ],

  // How cases end
  retried: () => ['The purchase is being retried', '正在重新采购'],
  taken_after_all: () => ['The supplier turned out to have taken the purchase', '供应商其实已受理这笔采购'],
  cancellation_ended: () => ['The cancellation has ended', '取消已有结果'],
  all_units_came: () => ['No units are missing any more', '缺少的部分已补齐'],
  units_missing: ({ delivered, quantity }: { delivered: number; quantity: number }) => [
    `Only ${delivered} of ${quantity} units came`,
    `${quantity} 件中只发来 ${delivered} 件`,
  ],
  missing_refunded: ({ amount }: { amount: string }) => [
    `The missing units were refunded, with ${amount}`,
    `未发货的部分已退款 ${amount}`,
  ],
  correction_taken: () => ['The buyer has what the supplier shows', '买家收到的内容已与供应商一致'],
});

/** A cancellation keeps its reason as text, which is a person's own words unless it is one of these. */
export function ownReason(reason: string): Fact | undefined {
  return [facts.canceled_by_peer(), facts.canceled_by_supplier()].find(({ en }) => en === reason);
}
