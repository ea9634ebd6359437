import { defineFacts } from '../../platform/common/wording.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import { statusInChinese } from '../../platform/protocol/status-words.js';

export const facts = defineFacts('callbacks', {
  told: ({ status }: { status: string }) => [`The order is ${status}`, `订单${statusInChinese(status)}`],
  not_told: ({ status, problem }: { status: string; problem: string }) => [
    `The order is ${status}: ${problem}`,
    `订单${statusInChinese(status)}：${wordFailure(problem).zh}`,
  ],
  receipt_came: () => ['The buyer confirmed the reply, so no callback is needed', '买家已确认收货，无需回调'],
  acknowledged: () => ['The buyer acknowledged the callback', '买家已确认收到回调'],
});
