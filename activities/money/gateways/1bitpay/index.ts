import { z } from 'zod';
import { sameSecret } from '../../../platform/common/ids.js';
import { wordIssues } from '../../../platform/common/issues.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { defineGateway } from '../common/define.js';
import { findingsOf, headerOf, problem } from '../common/exchange.js';
import {
  because,
  jsonReply,
  NOT_SIGNED,
  ok,
  readNotice,
  readValue,
  unknown,
  unsent,
  WRONG_SIGNATURE,
} from '../common/outcomes.js';
import { isOnHost } from '../common/setting-fields.js';
import { amount, flatFields, inCurrency, link, maybe, stateOf, word } from '../common/wire-fields.js';
import type {
  Checkout,
  Finding,
  Notice,
  Outcome,
  PaymentOrder,
  PayoutOrder,
  PayoutReport,
  Rate,
  WebhookRequest,
} from '../gateway.js';
import { Api, COMMON_HEADERS, type Settings, settingsSchema } from './api.js';
import { checkShard, cosigner } from './cosigner.js';
import { ID_CARD_TYPES, PAY_WAYS, payeeFields, payerFields } from './people.js';
import { type Fields, sign } from './signature.js';

const ORDER_TYPES = { buy: 1, sell: 2 };

export const oneBitPay = defineGateway({
  name: '1bitpay',
  title: '1BitPay',
  settings: settingsSchema,
  payerFields,
  payeeFields,
  capabilities: {
    rate: true,
    payouts: true,
    cosigner: true,
    signedWebhooks: true,
    webhookUrlPerOrder: true,
    reportsAmountReceived: true,
  },
  acknowledgement: jsonReply(200, { code: 200, message: 'Success' }),
  refusal: jsonReply(400, { code: 400, message: 'Refused' }),
  isTestMode: (settings) => isOnHost(settings, 'sandbox.1bitpay.io'),

  connect(settings, context) {
    const api = new Api(settings, context);
    return {
      currency: settings.coin,
      method: { kind: 'other', name: both('Bank card, Alipay or WeChat Pay', '银行卡、支付宝或微信') },
      test: () => test(api),
      rate: () => rate(api),
      createPayment: (order) => buy(api, order),
      verifyWebhook: (request) => verifyWebhook(settings, request),
      translateWebhook: (payload) => readNotice(notice(settings.coin), parseExactJson(payload)),
      payouts: { currency: settings.coin, networks: ['BANK'], submit: (order) => sell(api, order) },
      cosigner: cosigner(api),
    };
  },
});

async function rate(api: Api): Promise<Outcome<Rate>> {
  const { coin, fiat } = api.settings;
  const rates = z
    .object({ buyRate: amount, sellRate: amount })
    .transform(({ buyRate, sellRate }) => ({ coin, fiat, buy: buyRate, sell: sellRate }));
  return readValue(rates, await api.call('/api/otc/rate', { cryptoCurrency: coin, legalCurrency: fiat }));
}

async function createOrder(api: Api, order: PaymentOrder | PayoutOrder, fields: Fields) {
  const reply = await api.call('/api/otc/create', {
    ...fields,
    merchantOrderNo: order.reference,
    cryptoAmount: order.amount,
    cryptoCurrency: api.settings.coin,
    legalCurrency: api.settings.fiat,
    // The vendor's table calls these optional, but its error codes do not.
    syncUrl: order.returnUrl,
    asyncUrl: order.webhookUrl,
    kyc: 2,
  });
  return readValue(z.object({ url: link, orderNo: word, isNew: z.boolean().nullish() }), reply);
}

async function buy(api: Api, order: PaymentOrder): Promise<Outcome<Checkout>> {
  const payer = payerFields.safeParse(order.payer ?? {});
  if (!payer.success) return unsent(wordIssues(payer.error));

  const reply = await createOrder(api, order, {
    ...payer.data,
    idCardType: ID_CARD_TYPES[payer.data.idCardType],
    payWay: PAY_WAYS[payer.data.payWay],
    orderType: ORDER_TYPES.buy,
    h5: order.mobile ?? false,
  });
  if (reply.kind !== 'ok') return reply;
  const { url, orderNo, isNew } = reply.value;
  return ok({
    gatewayId: orderNo,
    pay: { amount: order.amount, currency: api.settings.coin },
    url,
    reused: isNew === false,
  });
}

async function sell(api: Api, order: PayoutOrder): Promise<Outcome<PayoutReport>> {
  const payee = payeeFields.safeParse(order.payee ?? {});
  if (!payee.success) return unsent(wordIssues(payee.error));

  const reply = await createOrder(api, order, {
    ...payee.data,
    idCardType: ID_CARD_TYPES[payee.data.idCardType],
    payWay: PAY_WAYS.bank_card,
    orderType: ORDER_TYPES.sell,
    h5: false,
  });
  if (reply.kind !== 'ok') return reply;
  const { url, orderNo, isNew } = reply.value;
  if (isNew === false)
    return unknown(
      both(
        `the gateway made no new order, and handed back its order ${orderNo}`,
        `网关没有新建订单，而是返回了已有订单 ${orderNo}`,
      ),
    );
  return ok({ state: 'pending', rawStatus: 'accepted', reference: order.reference, gatewayId: orderNo, url });
}

function verifyWebhook({ apiSecret, sortOrder }: Settings, { headers, body }: WebhookRequest) {
  const { signature, Sign: _unsigned, ...fields } = flatFields(parseExactJson(body)) ?? {};
  if (!signature) return NOT_SIGNED;

  // The vendor points to the rule for requests without saying whether a callback has their headers.
  const common = Object.fromEntries(COMMON_HEADERS.map((name) => [name, headerOf(headers, name)]));
  const isSigned = [fields, { ...common, ...fields }].some((signed) =>
    sameSecret(signature.toLowerCase(), sign(signed, apiSecret, sortOrder)),
  );
  return isSigned ? ({ ok: true, payload: JSON.stringify(fields) } as const) : WRONG_SIGNATURE;
}

/** The table has -2 (no match found), -1 (cancelled) and 9. The example has 1, which is taken as still open. */
const notice = (coin: string) =>
  z
    .object({
      status: word,
      dealAmount: maybe(amount),
      merchantOrderNo: word,
      orderNo: word,
      orderType: z.enum(['1', '2']),
    })
    .refine(({ status, dealAmount }) => status !== '9' || dealAmount, 'a completed order has no dealAmount')
    .transform(({ status, dealAmount, merchantOrderNo, orderNo, orderType }): Notice => {
      const known = { rawStatus: status, reference: merchantOrderNo, gatewayId: orderNo };
      const dealt = status === '9' ? inCurrency(dealAmount, coin) : undefined;
      const final = { 9: 'paid', '-1': 'failed', '-2': 'failed' } as const;
      return orderType === String(ORDER_TYPES.buy)
        ? { kind: 'payment', report: { ...known, state: stateOf({ ...final, 1: 'waiting' }, status), received: dealt } }
        : { kind: 'payout', report: { ...known, state: stateOf({ ...final, 1: 'pending' }, status), sent: dealt } };
    });

async function test(api: Api): Promise<Finding[]> {
  return [...(await testRate(api)), ...checkShard(api.settings)];
}

async function testRate(api: Api): Promise<Finding[]> {
  const reply = await rate(api);
  if (reply.kind !== 'refused') return findingsOf(reply);
  if (/^code 1500(2[6-9]|3[134]):/.test(reply.reason)) {
    return [problem('settings', because('Check the coin and the fiat currency', '请检查数字货币和法币', reply))];
  }

  // The rate call sorts differently in the two orders, so trying the other one settles which the server uses.
  const sortOrder = api.settings.sortOrder === 'ascii' ? 'case-insensitive' : 'ascii';
  const isBadSignature = reply.reason.startsWith('code 150025:');
  if (isBadSignature && (await rate(new Api({ ...api.settings, sortOrder }, api.context))).kind === 'ok') {
    return [
      problem(
        'settings',
        both(
          `The key is right, but the order of signed fields must be "${sortOrder}".`,
          `密钥正确，但“签名字段排序”要改为另一项。`,
        ),
      ),
    ];
  }
  return findingsOf(reply);
}
