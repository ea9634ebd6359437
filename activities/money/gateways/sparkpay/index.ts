import { z } from 'zod';
import { newNumber } from '../../../platform/common/ids.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { unixSeconds } from '../../../platform/common/time.js';
import { both } from '../../../platform/common/wording.js';
import { defineGateway } from '../common/define.js';
import { findingsOf, problem, warning } from '../common/exchange.js';
import {
  because,
  ok,
  orMissing,
  plainText,
  readNotice,
  readValue,
  rejectWebhook,
  SIGNED_NON_JSON,
  WRONG_SIGNATURE,
} from '../common/outcomes.js';
import { inCoins, link, maybe, word } from '../common/wire-fields.js';
import type { Checkout, Finding, Lookup, Notice, Outcome, PaymentOrder, PaymentReport } from '../gateway.js';
import { Api, CLOCK_TOLERANCE_SECONDS, settingsSchema, UNSIGNED_REPLY } from './api.js';
import { decryptBody, isSigned, unwrapKey } from './crypto.js';
import { paymentReport } from './messages.js';

export const sparkpay = defineGateway({
  name: 'sparkpay',
  title: 'SparkPay',
  settings: settingsSchema,
  clockToleranceSeconds: CLOCK_TOLERANCE_SECONDS,
  capabilities: {
    queryPayment: true,
    closePayment: true,
    signedWebhooks: true,
    webhookUrlPerOrder: true,
    reportsAmountReceived: true,
  },
  acknowledgement: plainText(200, 'SUCCESS'),
  refusal: plainText(400, 'FAIL'),

  connect(settings, context) {
    const api = new Api(settings, context);
    return {
      currency: settings.currency,
      method:
        settings.edition === 'pro'
          ? { kind: 'coin', name: both('Cryptocurrency', '数字货币') }
          : inCoins(settings.currency),
      test: () => test(api),
      createPayment: (order) => createPayment(api, order),
      queryPayment: ({ reference }) => queryPayment(api, reference),
      async closePayment({ reference }) {
        const reply = await api.call('/v4/pay/orders/close', {
          merchant_no: settings.merchantNo,
          request_no: reference,
        });
        return reply.kind === 'ok' ? ok(null) : reply;
      },
      verifyWebhook: ({ body }) => verifyWebhook(api, body),
      translateWebhook(payload) {
        const notice = paymentReport(settings)
          .refine((report) => report.reference ?? report.gatewayId, 'names no order')
          .transform((report): Notice => ({ kind: 'payment', report }));
        return readNotice(notice, parseExactJson(payload));
      },
    };
  },
});

async function createPayment(api: Api, order: PaymentOrder): Promise<Outcome<Checkout>> {
  const { merchantNo, edition, currency, networks } = api.settings;
  const price =
    edition === 'pro'
      ? { pricing_amount: order.amount, pricing_currency: currency }
      : { total_amount: order.amount, merchant_order_currency: currency, receive_network: networks || undefined };
  const called = await api.call(`${api.payPath}/cashier`, {
    merchant_no: merchantNo,
    request_no: order.reference,
    merchant_order_no: order.reference,
    merchant_order_time: unixSeconds(api.context.now()),
    merchant_order_timeout: unixSeconds(order.expiresAt),
    merchant_order_desc: order.description,
    notify_url: order.webhookUrl,
    redirect_url: order.returnUrl,
    ...price,
  });
  const reply = readValue(z.object({ cashier_url: link, payment_order_no: maybe(word) }), called);
  if (reply.kind !== 'ok') return reply;
  return ok({
    gatewayId: reply.value.payment_order_no,
    pay: { amount: order.amount, currency },
    url: reply.value.cashier_url,
  });
}

async function queryPayment(api: Api, reference: string): Promise<Lookup<PaymentReport>> {
  const path = [api.settings.merchantNo, reference].map(encodeURIComponent).join('/');
  const reply = readValue(paymentReport(api.settings), await api.call(`${api.payPath}/orders/${path}`));
  return reply.kind === 'ok' ? ok({ ...reply.value, reference: reply.value.reference ?? reference }) : orMissing(reply);
}

/** There is no harmless call but a query, so this asks about an order that does not exist. */
async function test(api: Api): Promise<Finding[]> {
  const reply = await queryPayment(api, newNumber('TS', api.context.now()));
  const { paidStatus, waitingStatus } = api.settings;
  const unnamed =
    paidStatus && waitingStatus
      ? []
      : [
          warning(
            'settings',
            both(
              "Name the paid and the waiting status. A payment's page shows its status, and until then a paid one opens a case.",
              '请填写表示已支付和待支付的状态。收款详情页会显示网关状态；填写之前，已付款的收款会转入待办。',
            ),
          ),
        ];

  if (reply.kind === 'unknown' && reply.reason === UNSIGNED_REPLY.en) {
    return [problem('key', because('Check the platform public key', '请检查平台公钥', reply)), ...unnamed];
  }
  if (reply.kind === 'refused' && reply.sent && !/^code (4000[0278]|40[13]):/.test(reply.reason)) {
    return [
      warning('gateway', because('Asked about a made-up order, the gateway answered', '查询一笔虚构的订单时', reply)),
      ...unnamed,
    ];
  }
  return [...findingsOf(reply), ...unnamed];
}

const notification = z.object({
  head: z.object({ aes_key: z.string(), app_id: z.string(), sign: z.string().optional() }),
  sign: z.string().optional(),
  // The vendor types it as an object and describes it as text, so the text may be wrapped.
  body: z.union([z.string(), z.record(z.string(), z.string()).transform((wrapper) => Object.values(wrapper).join(''))]),
});

function verifyWebhook(api: Api, raw: Buffer) {
  const message = notification.safeParse(parseExactJson(raw)).data;
  if (!message) return rejectWebhook(both('the body is not an encrypted notification', '内容不是加密的通知'));
  if (message.head.app_id !== api.settings.appId)
    return rejectWebhook(both('it is for another application', '这是发给其他应用的通知'));

  const aesKey = unwrapKey(message.head.aes_key, api.privateKey);
  const plaintext = aesKey && decryptBody(message.body, aesKey);
  if (!plaintext)
    return rejectWebhook(both('it cannot be decrypted with the merchant private key', '无法用商户私钥解密'));

  // Anyone who has our public key can encrypt. Only the signature proves the sender.
  if (!isSigned(plaintext, message.head.sign ?? message.sign ?? '', api.platformKey)) {
    return WRONG_SIGNATURE;
  }
  if (parseExactJson(plaintext) === undefined) return SIGNED_NON_JSON;
  return { ok: true, payload: plaintext.toString() } as const;
}
