import { expect, test } from 'vitest';
import { z } from 'zod';
import { PAYMENT_STATUSES } from '../../../activities/money/payments/tables.js';
import { PAYOUT_STATUSES } from '../../../activities/money/payouts/tables.js';
import { valueInChinese } from '../../../activities/oversight/reconciliation/value-words.js';
import { wordFailure } from '../../../activities/platform/protocol/failure-words.js';
import { readReply } from '../../../activities/platform/protocol/reply.js';
import { ORDER_STATUSES } from '../../../activities/trade/orders/tables.js';
import { PURCHASE_STATUSES } from '../../../activities/trade/procurement/tables.js';

const refusal = (error_code, error_message) => JSON.stringify({ ok: false, error_code, error_message });

test.each([
  [409, refusal('insufficient_stock', 'SKU 5 has too little stock'), '对方库存不足'],
  [500, refusal('internal_error', 'failed to create order'), '对方无法创建订单，可能已售罄或超出其限购数量'],
  [400, refusal('bad_request', 'quantity: at most 3'), '数量不符合对方的限购规则'],
  [400, refusal('made_up', '今日已售罄'), '对方答复“今日已售罄”'],
  [400, refusal('constructor', 'order 429 is odd'), '对方拒绝了请求（状态码 400）'],
  [504, '<html>', '对方站点出错（状态码 504）'],
  [200, '<html>', '对方的回复无法识别'],
])('a reply of %i %s is worded in Chinese', (status, body, chinese) => {
  const { reason } = readReply({ status, body: Buffer.from(body) }, z.unknown());
  expect(wordFailure(reason)).toEqual({ en: reason, zh: chinese });
});

test('every status that a reconciliation can show has its Chinese', () => {
  const statuses = [...ORDER_STATUSES, ...PURCHASE_STATUSES, ...PAYMENT_STATUSES, ...PAYOUT_STATUSES];
  expect(statuses.filter((status) => /[a-z]/.test(valueInChinese('status', status)))).toEqual([]);
});
