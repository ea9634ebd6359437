import { defineFacts } from '../../platform/common/wording.js';

export const facts = defineFacts('procurement', {
  all_units_came: () => ['No units are missing any more', '缺少的部分已补齐'],
  missing_refunded: ({ amount }: { amount: string }) => [
    `The missing units were refunded, with ${amount}`,
    `未发货的部分已退款 ${amount}`,
  ],
  correction_taken: () => ['The buyer has what the supplier shows', '买家收到的内容已与供应商一致'],
});
