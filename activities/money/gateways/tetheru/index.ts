import Big from 'big.js';
import { z } from 'zod';
import { sameSecret } from '../../../platform/common/ids.js';
import { wordIssues } from '../../../platform/common/issues.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { defineGateway } from '../common/define.js';
import { findingsOf, warning } from '../common/exchange.js';
import { formFields } from '../common/forms.js';
import {
  aboutAnother,
  because,
  NOT_SIGNED,
  OTHER_MERCHANT,
  ok,
  plainText,
  readNotice,
  readValue,
  rejectWebhook,
  unknown,
  WRONG_SIGNATURE,
} from '../common/outcomes.js';
import { flatFields, inCoins, stateOf } from '../common/wire-fields.js';
import type { Checkout, Outcome, PaymentOrder, WebhookRequest } from '../gateway.js';
import { Api, type Settings, settingsSchema } from './api.js';
import { COIN, created, notice, notified, queriedPayment } from './messages.js';
import { payouts } from './payouts.js';
import { sign, signedEntries } from './signature.js';

export const tetheru = defineGateway({
  name: 'tetheru',
  title: 'TetherU',
  settings: settingsSchema,
  clockToleranceSeconds: 300,
  capabilities: {
    queryPayment: true,
    balance: true,
    payouts: true,
    queryPayout: true,
    payoutConfirmation: true,
    signedWebhooks: true,
    webhookUrlPerOrder: true,
    reportsFee: true,
  },
  acknowledgement: plainText(200, 'success'),
  refusal: plainText(400, 'fail'),
  isTestMode: ({ testNetwork }) => testNetwork === true,

  connect(settings, context) {
    const api = new Api(settings, context);
    return {
      currency: COIN,
      method: inCoins(COIN),
      test: async () => [
        ...findingsOf(await api.balance()),
        ...(settings.testNetwork
          ? [warning('settings', both('Coins on the test network are worth nothing.', '测试网络上的币没有任何价值。'))]
          : []),
      ],
      createPayment: (order) => createPayment(api, order),
      queryPayment: ({ reference }) => api.query('payment', reference, queriedPayment),
      balance: () => api.balance(),
      verifyWebhook: (request) => verifyWebhook(settings, request),
      translateWebhook: (payload) => readNotice(notice, parseExactJson(payload)),
      payouts: payouts(api),
    };
  },
});

async function createPayment(api: Api, order: PaymentOrder): Promise<Outcome<Checkout>> {
  const called = await api.call('/getway.html', {
    ...api.newOrder(order.reference, order.webhookUrl),
    cashier: api.settings.cashier === 'address' ? '1' : '2',
    amount: new Big(order.amount).toFixed(4),
    // A server that trims its input would otherwise sign something else.
    productname: order.description.trim(),
  });
  const reply = readValue(created, called);
  if (reply.kind !== 'ok') return reply;

  const data = reply.value;
  if (data.orderid !== order.reference) return unknown(aboutAnother(data.orderid));
  const network = stateOf({ 1: 'ERC20', 2: 'TRC20', ERC20: 'ERC20', TRC20: 'TRC20' }, data.pay_code ?? '');
  return ok({
    gatewayId: data.platform_orderid,
    pay: { amount: data.amount, currency: COIN },
    url: data.cashier_url,
    address: data.account_address,
    network: network === 'unrecognised' ? undefined : network,
    qrText: data.account_address,
    qrImage: data.qrcode ?? data.qrcode_url,
    expiresAt: data.time_out ? new Date(api.context.now().getTime() + Number(data.time_out) * 1000) : undefined,
  });
}

function verifyWebhook(settings: Settings, request: WebhookRequest) {
  const fields = notificationFields(request);
  if (!fields?.sign) return NOT_SIGNED;
  if (!sameSecret(fields.sign.toUpperCase(), sign(fields, settings.privateKey))) {
    return WRONG_SIGNATURE;
  }

  const verified = Object.fromEntries(signedEntries(fields));
  const shape = notified.safeParse(verified);
  if (!shape.success)
    return rejectWebhook(because('a signed field is malformed', '签名的字段格式不正确', wordIssues(shape.error)));
  if (verified.merchantid !== settings.merchantId) return OTHER_MERCHANT;
  return { ok: true, payload: JSON.stringify(verified) } as const;
}

/** The vendor shows JSON and forms, flat and under `data`, with `sign` inside `data` and beside it. */
function notificationFields(request: WebhookRequest): Record<string, string> | undefined {
  const outer = z
    .record(z.string(), z.unknown())
    .safeParse(parseExactJson(request.body) ?? flattenedForm(request)).data;
  if (!outer) return undefined;

  const { code: _code, msg: _msg, data, ...flat } = outer;
  if (data === undefined) return flatFields(flat);
  const inner = flatFields(typeof data === 'string' ? parseExactJson(data) : data);
  return inner && { ...flatFields({ sign: flat.sign ?? null }), ...inner };
}

/** PHP writes a nested form as `data[amount]=10`. */
function flattenedForm(request: WebhookRequest): Record<string, string> {
  const entries = formFields(request);
  return Object.fromEntries(entries.map(([name, value]) => [name.replace(/^data\[(\w+)\]$/, '$1'), value]));
}
