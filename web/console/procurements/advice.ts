import { type Phrase, t } from '../../shared/language.js';

const ADVICE: [sign: RegExp, advice: Phrase][] = [
  [
    /payment_failed|insufficient_balance/,
    ['Top up our balance at the supplier, then retry.', '我方在供应商处的余额不足。请先充值，再重试。'],
  ],
  [
    /insufficient_stock|product_out_of_stock/,
    ['The supplier is out of stock. Retry later, or buy elsewhere.', '供应商缺货。可稍后重试，或更换货源。'],
  ],
  [
    /failed to create order/,
    [
      'The supplier is sold out, or has a quantity limit that it does not publish. Buy elsewhere, or refund.',
      '供应商已售罄，或有未公开的限购数量。请更换货源或退款。',
    ],
  ],
  [
    /product_not_found|(product|sku)_unavailable|no longer lists/,
    ['The supplier no longer sells this. Buy elsewhere, or refund.', '供应商已下架该商品。请更换货源或退款。'],
  ],
  [
    /invalid_api_key|invalid_signature|user_disabled|timestamp_expired/,
    [
      'The supplier does not let us in. Test the connection, then retry.',
      '供应商拒绝了我方的凭证。请先测试连接，再重试。',
    ],
  ],
  [
    /changed these goods/,
    [
      'The supplier changed this SKU after the order. If it is still what the buyer paid for, choose it under Buy elsewhere. Otherwise refund.',
      '下单后供应商更改了该规格。若仍是买家所购的货，请在“更换货源”中选择它；否则请退款。',
    ],
  ],
  [
    /would cost/,
    [
      'It now costs more than the buyer paid. Retry and accept the loss, or refund.',
      '成本已高于售价。可在重试时接受亏损，或退款。',
    ],
  ],
  [/no exchange rate/, ["Set the supplier's exchange rate, then retry.", '请先为该供应商设置汇率，再重试。']],
  [/: switched off/, ['The source or its connection is switched off.', '该货源或其连接已停用。']],
];

/** What to do about a failed purchase, whose reason quotes the protocol's error codes in English. */
export function adviceOn(reason: string | null): string | null {
  const found = ADVICE.find(([sign]) => sign.test(reason ?? ''));
  return found ? t(...found[1]) : null;
}
