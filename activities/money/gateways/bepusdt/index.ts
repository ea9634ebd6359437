import type Big from 'big.js';
import { z } from 'zod';
import { newNumber } from '../../../platform/common/ids.js';
import { rule } from '../../../platform/common/issues.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { unixSeconds } from '../../../platform/common/time.js';
import { both } from '../../../platform/common/wording.js';
import { defineGateway } from '../common/define.js';
import { isNoApi } from '../common/exchange.js';
import {
  aboutAnother,
  missing,
  ok,
  orMissing,
  plainText,
  readNotice,
  readValue,
  refused,
  unknown,
} from '../common/outcomes.js';
import { baseUrl, secret, titled } from '../common/setting-fields.js';
import { amount, inCoins, inCurrency, link, maybe, remark, stateOf, word } from '../common/wire-fields.js';
import {
  asNumber,
  call,
  type Fields,
  findingsOfDoomedCall,
  hashOf,
  noticeSchema,
  type Signing,
  signedBody,
  tradeId,
  verifyNotification,
} from '../epusdt/protocol.js';
import type {
  Checkout,
  GatewayClient,
  GatewayContext,
  Lookup,
  Outcome,
  PaymentLookup,
  PaymentOrder,
  PaymentReport,
} from '../gateway.js';
import { tradeOf } from './trade-types.js';

const settingsSchema = z.object({
  baseUrl: baseUrl('https://usdt.example.com'),
  token: secret('API token', '对接令牌'),
  tradeType: z
    .string()
    .trim()
    .refine((type) => tradeOf(type), rule('must be a trade type such as usdt.trc20', '必须是交易类型，例如 usdt.trc20'))
    .default('usdt.trc20')
    .meta({ ...titled('Trade type', '交易类型'), examples: ['usdt.trc20', 'usdt.bep20', 'usdc.polygon', 'tron.trx'] }),
});
type Settings = z.output<typeof settingsSchema>;

const FIATS = ['CNY', 'USD', 'EUR', 'GBP', 'JPY'];
/** A value outside these silently becomes twenty minutes. */
const LIFETIME_SECONDS = { min: 180, max: 3600 };
const STATES = { 1: 'waiting', 2: 'paid', 3: 'expired', 4: 'expired', 5: 'confirming', 6: 'failed' } as const;
const NO_TRADE_ID = both('BEpusdt can be asked only by its own trade id', 'BEpusdt 只能按它自己的单号查询');

/** Old servers send neither `fiat`, `trade_type` nor `status`, and know only yuan. */
const created = z.object({
  trade_id: tradeId,
  order_id: word,
  status: word.default('1'),
  amount,
  fiat: word.default('CNY'),
  actual_amount: amount,
  trade_type: maybe(word),
  token: word,
  expiration_time: maybe(z.string().regex(/^\d{1,6}$/)),
  payment_url: link,
});

/** The new query's reply. The old one has only `trade_id`, `status` and `trade_hash`. */
const queried = z.object({
  trade_id: tradeId,
  status: word,
  order_id: maybe(word),
  money: maybe(amount),
  fiat: maybe(word),
  actual_amount: maybe(amount),
  trade_type: maybe(word),
  trade_url: remark,
  trade_hash: remark,
});

export const bepusdt = defineGateway({
  name: 'bepusdt',
  title: 'BEpusdt',
  settings: settingsSchema,
  capabilities: {
    queryPayment: true,
    closePayment: true,
    signedWebhooks: true,
    webhookUrlPerOrder: true,
    takesFiatPrice: true,
  },
  acknowledgement: plainText(200, 'ok'),
  // It takes any HTTP 200 for an acknowledgement.
  refusal: plainText(400, 'fail'),
  connect,
});

/** As Go prints a float: from a million up, and below 0.0001, with an exponent of at least two digits. */
function printAsGo(value: Big): string {
  const isPlain = value.eq(0) || (value.e >= -4 && value.e < 6);
  return isPlain ? value.toFixed() : value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
}

export const signingWith = (token: string): Signing => ({ token, algorithm: 'md5', printNumber: printAsGo });

function connect({ baseUrl: base, token, tradeType }: Settings, context: GatewayContext): GatewayClient {
  const fiat = FIATS.find((one) => one === context.currency) ?? 'CNY';
  const { coin = '', network } = tradeOf(tradeType) ?? {};
  const signing = signingWith(token);
  const post = (action: string, fields: Fields) =>
    call(context, `${base}/api/v1/order/${action}`, signedBody(fields, signing));

  async function createPayment(order: PaymentOrder): Promise<Outcome<Checkout>> {
    const wanted = unixSeconds(order.expiresAt) - unixSeconds(context.now());
    const called = await post('create-transaction', {
      order_id: order.reference,
      amount: asNumber(order.amount),
      fiat,
      trade_type: tradeType,
      name: order.description,
      notify_url: order.webhookUrl,
      redirect_url: order.returnUrl,
      timeout: asNumber(Math.min(Math.max(wanted, LIFETIME_SECONDS.min), LIFETIME_SECONDS.max)),
    });
    const reply = readValue(created, called);
    if (reply.kind !== 'ok') return reply;

    const { trade_type: type = tradeType, expiration_time: secondsLeft, ...data } = reply.value;
    if (data.order_id !== order.reference) return unknown(aboutAnother(data.order_id));
    if (type !== tradeType) {
      return unknown(
        both(`asked for ${tradeType}, the gateway wants ${type}`, `请求的是 ${tradeType}，网关却要求 ${type}`),
      );
    }
    return ok({
      gatewayId: data.trade_id,
      pay: { amount: data.amount, currency: data.fiat },
      send: { amount: data.actual_amount, currency: coin },
      url: data.payment_url,
      address: data.token,
      qrText: data.token,
      network,
      expiresAt: secondsLeft ? new Date(context.now().getTime() + Number(secondsLeft) * 1000) : undefined,
      reused: data.status !== '1',
    });
  }

  async function queryPayment({ reference, gatewayId }: PaymentLookup): Promise<Lookup<PaymentReport>> {
    if (!tradeId.safeParse(gatewayId).success) return missing(NO_TRADE_ID);

    const info = await call(context, `${base}/api/v1/pay/info`, JSON.stringify({ trade_id: gatewayId }));
    const reply = readValue(
      queried,
      isNoApi(info) ? await call(context, `${base}/pay/check-status/${gatewayId}`) : info,
    );
    if (reply.kind !== 'ok') return orMissing(reply);

    const data = reply.value;
    if (data.trade_id !== gatewayId) return unknown(aboutAnother(data.trade_id));
    const state = stateOf(STATES, data.status);
    const money = state === 'paid' && {
      received: inCurrency(data.money, data.fiat ?? fiat),
      settled: inCurrency(data.actual_amount, tradeOf(data.trade_type ?? tradeType)?.coin ?? '?'),
      txHash: hashOf(data.trade_hash || data.trade_url.split('/').at(-1), data.trade_id),
    };
    return ok({ state, rawStatus: data.status, reference: data.order_id ?? reference, gatewayId, ...money });
  }

  return {
    currency: fiat,
    method: inCoins(coin, network),
    test: async () =>
      findingsOfDoomedCall(await post('cancel-transaction', { trade_id: newNumber('TS', context.now()) })),
    createPayment,
    queryPayment,
    async closePayment({ gatewayId }) {
      const reply = gatewayId ? await post('cancel-transaction', { trade_id: gatewayId }) : refused(NO_TRADE_ID);
      return reply.kind === 'ok' ? ok(null) : reply;
    },
    verifyWebhook: ({ body }) => verifyNotification(body, signing),
    translateWebhook: (payload) => readNotice(noticeSchema(STATES, fiat, coin), parseExactJson(payload)),
  };
}
