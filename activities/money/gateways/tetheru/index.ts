import Big from 'big.js';
import { z } from 'zod';
import { describeIssues } from '../../../platform/common/errors.js';
import { sameSecret } from '../../../platform/common/ids.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { defineGateway } from '../common/define.js';
import { findingsOf, warning } from '../common/exchange.js';
import { ok, plainText, readNotice, readValue, rejectWebhook, unknown } from '../common/outcomes.js';
import { flatFields, stateOf } from '../common/wire-fields.js';
import type { Checkout, Outcome, PaymentOrder } from '../gateway.js';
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
    closePayment: false,
    rate: false,
    balance: true,
    payouts: true,
    queryPayout: true,
    refunds: false,
    payoutConfirmation: true,
    cosigner: false,
    signedWebhooks: true,
    webhookUrlPerOrder: true,
    reportsAmountReceived: false,
  },
  acknowledgement: plainText(200, 'success'),
  refusal: plainText(400, 'fail'),

  connect(settings, context) {
    const api = new Api(settings, context);
    return {
      currency: COIN,
      test: async () => [
        ...findingsOf(await api.balance()),
        ...(settings.testNetwork ? [warning('settings', 'Coins on the test network are worth nothing.')] : []),
      ],
      createPayment: (order) => createPayment(api, order),
      queryPayment: ({ reference }) => api.query('payment', reference, queriedPayment),
      balance: () => api.balance(),
      verifyWebhook: ({ body }) => verifyWebhook(settings, body),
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
  if (data.orderid !== order.reference) return unknown(`the gateway answered about order ${data.orderid}`);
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

function verifyWebhook(settings: Settings, body: Buffer) {
  const fields = notificationFields(body);
  if (!fields?.sign) return rejectWebhook('the body is not a signed notification');
  if (!sameSecret(fields.sign.toUpperCase(), sign(fields, settings.privateKey))) {
    return rejectWebhook('the signature does not match');
  }

  const verified = Object.fromEntries(signedEntries(fields));
  const shape = notified.safeParse(verified);
  if (!shape.success) return rejectWebhook(`a signed field is malformed: ${describeIssues(shape.error)}`);
  if (verified.merchantid !== settings.merchantId) return rejectWebhook('it is for another merchant');
  return { ok: true, payload: JSON.stringify(verified) } as const;
}

/** The vendor shows JSON and forms, flat and under `data`, with `sign` inside `data` and beside it. */
function notificationFields(body: Buffer): Record<string, string> | undefined {
  const outer = z.record(z.string(), z.unknown()).safeParse(parseExactJson(body) ?? formFields(body)).data;
  if (!outer) return undefined;

  const { code: _code, msg: _msg, data, ...flat } = outer;
  if (data === undefined) return flatFields(flat);
  const inner = flatFields(typeof data === 'string' ? parseExactJson(data) : data);
  return inner && { ...flatFields({ sign: flat.sign ?? null }), ...inner };
}

/** PHP writes a nested form as `data[amount]=10`. */
function formFields(body: Buffer): Record<string, string> {
  const entries = [...new URLSearchParams(body.toString())];
  return Object.fromEntries(entries.map(([name, value]) => [name.replace(/^data\[(\w+)\]$/, '$1'), value]));
}
