import { defineFacts, type Wording } from '../../platform/common/wording.js';

export const facts = defineFacts('checkout', {
  canceledByBuyer: () => ['By the buyer', '买家取消'],
  canceledBy: ({ operator }: { operator: string }) => [`By ${operator}`, `由 ${operator} 取消`],
  expired: () => ['Not paid in time', '超时未付款'],
  mailSent: () => ['The mail was sent', '邮件已发出'],
  mailWorks: () => ['Mail is going out again', '邮件已恢复正常发送'],
  mailFailed: ({ reason }: { reason: Wording }) => [reason.en, reason.zh],
});
