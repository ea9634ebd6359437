import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { defineGateway } from '../common/define.js';
import { aboutAnother, missing, ok, orMissing, plainText, readNotice, readValue, unknown } from '../common/outcomes.js';
import { baseUrl, choice, currencyCode, secret, titled } from '../common/setting-fields.js';
import { amount, inCoins, link, maybe, stateOf, word } from '../common/wire-fields.js';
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
import {
  asNumber,
  call,
  type Fields,
  findingsOfDoomedCall,
  noticeSchema,
  type Signing,
  signedBody,
  tradeId,
  verifyNotification,
} from './protocol.js';

const NETWORKS = {
  tron: ['TRC20', 'TRC20'],
  ethereum: ['ERC20', 'ERC20'],
  binance: ['BEP20', 'BEP20'],
  polygon: ['Polygon', 'Polygon'],
  solana: ['Solana', 'Solana'],
  plasma: ['Plasma', 'Plasma'],
  ton: ['TON', 'TON'],
  aptos: ['Aptos', 'Aptos'],
} satisfies Record<string, [string, string]>;

const forGmpay = { shownIf: { edition: 'gmpay' } };

const settingsSchema = z.object({
  baseUrl: baseUrl('https://usdt.example.com'),
  token: secret('API token or secret key', '对接令牌（密钥）'),
  edition: choice('API', '接口版本', {
    original: ['The original (USDT on Tron)', '原版（仅波场 USDT）'],
    gmpay: ['The current one (GMPay)', '新版（GMPay）'],
  }),
  signature: choice('Signature', '签名算法', {
    md5: ['MD5', 'MD5'],
    hmac: ['HMAC-SHA256 (GMPay since July 2026)', 'HMAC-SHA256（2026 年 7 月之后的 GMPay）'],
  }),
  pid: z
    .string()
    .trim()
    .regex(/^\w{1,40}$/, rule('must be a merchant number', '必须是商户号'))
    .default('1000')
    .meta({ ...titled('Merchant number (pid)', '商户号（pid）'), ...forGmpay }),
  coin: currencyCode('USDT', 'Coin', '币种').meta(forGmpay),
  network: choice('Network', '网络', NETWORKS).meta(forGmpay),
});
type Settings = z.output<typeof settingsSchema>;

/** GMPay's 4 is an order whose payer has yet to choose a coin. */
const STATES = { 1: 'waiting', 2: 'paid', 3: 'expired', 4: 'waiting' } as const;

const created = z.object({
  trade_id: tradeId,
  order_id: word,
  amount,
  currency: maybe(word),
  actual_amount: amount,
  token: maybe(word),
  receive_address: maybe(word),
  expiration_time: maybe(z.string().regex(/^\d{10}$/)),
  payment_url: link,
});

export const epusdt = defineGateway({
  name: 'epusdt',
  title: 'Epusdt',
  settings: settingsSchema,
  capabilities: { queryPayment: true, signedWebhooks: true, webhookUrlPerOrder: true, takesFiatPrice: true },
  acknowledgement: plainText(200, 'ok'),
  refusal: plainText(400, 'fail'),
  connect,
});

function connect(settings: Settings, context: GatewayContext): GatewayClient {
  const isGmpay = settings.edition === 'gmpay';
  const { currency: ours = 'CNY' } = context;
  const currency = isGmpay && ours.length === 3 ? ours : 'CNY';
  const coin = isGmpay ? settings.coin : 'USDT';
  const [network] = NETWORKS[isGmpay ? settings.network : 'tron'];
  const signing: Signing = {
    token: settings.token,
    algorithm: settings.signature,
    printNumber: (value) => value.toFixed(),
  };

  function create(fields: Fields) {
    const path = `${isGmpay ? '/payments/gmpay' : '/api'}/v1/order/create-transaction`;
    const terms = {
      pid: settings.pid,
      currency: currency.toLowerCase(),
      token: coin.toLowerCase(),
      network: settings.network,
    };
    return call(context, settings.baseUrl + path, signedBody({ ...fields, ...(isGmpay && terms) }, signing));
  }

  async function createPayment(order: PaymentOrder): Promise<Outcome<Checkout>> {
    const called = await create({
      order_id: order.reference,
      amount: asNumber(order.amount),
      notify_url: order.webhookUrl,
      redirect_url: order.returnUrl,
    });
    const reply = readValue(created, called);
    if (reply.kind !== 'ok') return reply;

    const data = reply.value;
    if (data.order_id !== order.reference) return unknown(aboutAnother(data.order_id));
    if (isGmpay && data.token && data.token.toUpperCase() !== coin) {
      return unknown(
        both(`asked for ${coin}, the gateway wants ${data.token}`, `请求的是 ${coin}，网关却要求 ${data.token}`),
      );
    }

    // In the original API, `token` is the address.
    const address = isGmpay ? data.receive_address : data.token;
    return ok({
      gatewayId: data.trade_id,
      pay: { amount: data.amount, currency: data.currency?.toUpperCase() ?? currency },
      url: data.payment_url,
      expiresAt: data.expiration_time ? new Date(Number(data.expiration_time) * 1000) : undefined,
      ...(address && { send: { amount: data.actual_amount, currency: coin }, address, qrText: address, network }),
    });
  }

  async function queryPayment({ reference, gatewayId }: PaymentLookup): Promise<Lookup<PaymentReport>> {
    if (!tradeId.safeParse(gatewayId).success) {
      return missing(both('Epusdt can be asked only by its own trade id', 'Epusdt 只能按它自己的单号查询'));
    }
    const status = z.object({ trade_id: z.literal(gatewayId), status: word });
    const reply = readValue(status, await call(context, `${settings.baseUrl}/pay/check-status/${gatewayId}`));
    if (reply.kind !== 'ok') return orMissing(reply);
    return ok({ state: stateOf(STATES, reply.value.status), rawStatus: reply.value.status, reference, gatewayId });
  }

  return {
    currency,
    method: inCoins(coin, network),
    // With no order number and no amount, it opens nothing.
    test: async () => findingsOfDoomedCall(await create({ notify_url: settings.baseUrl })),
    createPayment,
    queryPayment,
    verifyWebhook: ({ body }) => verifyNotification(body, signing),
    translateWebhook: (payload) => readNotice(noticeSchema(STATES, currency, coin), parseExactJson(payload)),
  };
}
