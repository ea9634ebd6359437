import { newNumber } from '../../../platform/common/ids.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { both, verbatim } from '../../../platform/common/wording.js';
import { tradeOf } from '../bepusdt/trade-types.js';
import { defineGateway } from '../common/define.js';
import { findingsOf, isNoApi, problem, warning } from '../common/exchange.js';
import { formFields } from '../common/forms.js';
import {
  because,
  missing,
  NOT_SIGNED,
  OTHER_MERCHANT,
  ok,
  plainText,
  readNotice,
  readValue,
  reasonOf,
  WRONG_SIGNATURE,
} from '../common/outcomes.js';
import { flatFields, inCoins } from '../common/wire-fields.js';
import type { Finding, Lookup, PayMethod, PaymentReport, WebhookRequest } from '../gateway.js';
import { Api, UNSIGNED_REPLY } from './api.js';
import { createPayment } from './checkout.js';
import { notice, queried, YUAN } from './messages.js';
import { type Settings, settingsSchema } from './settings.js';
import { isSigned, signedFields } from './signature.js';

const METHODS = new Map<string, PayMethod>([
  ['alipay', { kind: 'alipay', name: both('Alipay', '支付宝') }],
  ['wxpay', { kind: 'wechat', name: both('WeChat Pay', '微信支付') }],
  ['qqpay', { kind: 'qq', name: both('QQ Wallet', 'QQ 钱包') }],
  ['bank', { kind: 'other', name: both('Bank card', '银行卡') }],
  ['usdt', inCoins('USDT')],
]);

const PLATFORM_KEY_UNTESTED = both(
  'The platform public key was not tested, as the server signs only successes. Start a payment to test it.',
  '服务器只对成功的响应签名，因此没有测试平台公钥。请发起一笔支付来验证。',
);

export const epay = defineGateway({
  name: 'epay',
  title: 'Epay (易支付)',
  settings: settingsSchema,
  capabilities: {
    queryPayment: true,
    closePayment: true,
    signedWebhooks: true,
    webhookUrlPerOrder: true,
    takesFiatPrice: true,
  },
  acknowledgement: plainText(200, 'success'),
  refusal: plainText(400, 'fail'),

  connect(settings, context) {
    const api = new Api(settings, context);
    return {
      currency: YUAN,
      method: methodOf(settings.type),
      test: () => test(api),
      createPayment: (order) => createPayment(api, order),
      queryPayment: settings.query ? ({ reference, gatewayId }) => queryPayment(api, reference, gatewayId) : undefined,
      closePayment: settings.version === 'v2' ? ({ reference }) => closePayment(api, reference) : undefined,
      verifyWebhook: (request) => verifyWebhook(settings, request),
      translateWebhook: (payload) => readNotice(notice, parseExactJson(payload)),
    };
  },
});

function methodOf(type: string): PayMethod {
  const trade = tradeOf(type);
  return METHODS.get(type) ?? (trade ? inCoins(trade.coin, trade.network) : { kind: 'other', name: verbatim(type) });
}

async function queryPayment(api: Api, out_trade_no: string, trade_no?: string): Promise<Lookup<PaymentReport>> {
  const reply = await (api.settings.version === 'v2'
    ? api.post('/api/pay/query', { out_trade_no })
    : api.ask({ act: 'order', out_trade_no, ...(trade_no && { trade_no }) }));

  // v2 and some clones give -1 for every error.
  const isAboutUs =
    reply.kind === 'refused' && /sign|key|timestamp|merchant|签名|验签|密钥|时间戳|商户/i.test(reply.reason);
  if (reply.kind === 'refused' && reply.reason.startsWith('code -1:') && !isAboutUs) return missing(reasonOf(reply));
  return readValue(queried(api.settings.pid), reply);
}

async function closePayment(api: Api, out_trade_no: string) {
  const reply = await api.post('/api/pay/close', { out_trade_no });
  return reply.kind === 'ok' ? ok(null) : reply;
}

function verifyWebhook(settings: Settings, request: WebhookRequest) {
  const posted = flatFields(parseExactJson(request.body)) ?? Object.fromEntries(formFields(request));
  const fields = posted.sign ? posted : Object.fromEntries(new URLSearchParams(request.query));

  // The buyer holds our own signed request, which differs from a notification only in having no status.
  if (!fields.sign || !fields.trade_status) return NOT_SIGNED;
  if (!isSigned(fields, settings)) return WRONG_SIGNATURE;
  // In v2, one platform key signs for every merchant.
  if (fields.pid !== settings.pid) return OTHER_MERCHANT;

  const { timestamp: _changesWithEachCopy, ...verified } = signedFields(fields);
  return { ok: true, payload: JSON.stringify(verified) } as const;
}

async function test(api: Api): Promise<Finding[]> {
  const { version, query } = api.settings;
  const reply = await (version === 'v2'
    ? queryPayment(api, newNumber('TS', api.context.now()))
    : api.ask({ act: 'query' }));

  const believed = both(
    'Querying is off, so a signed notification is believed: whoever has the key, or a faulty provider, can have goods delivered unpaid.',
    '已关闭查单，带签名的通知会被直接采信：密钥泄露或服务商出错时，未付款的订单也会发货。',
  );
  if (!query && isNoApi(reply)) {
    const untested = both(
      'The server has no query call, so the key was not tested.',
      '该服务器没有查单接口，因此没有测试密钥。',
    );
    return [warning('settings', believed), warning('key', untested)];
  }
  if (isNoApi(reply)) {
    const advice = both(
      'The server has no query call at this base URL. Check the URL. If the provider has none, turn querying off.',
      '该接口地址下没有查单接口。请检查地址；如果服务商确实不提供，请关闭查单。',
    );
    return [problem('url', advice)];
  }

  const isUnsigned = reply.kind === 'unknown' && reply.reason === UNSIGNED_REPLY.en;
  const findings = isUnsigned
    ? [problem('key', because('Check the platform public key', '请检查平台公钥', reply))]
    : findingsOf(reply);
  if (version === 'v2' && reply.kind === 'not_found') findings.push(warning('key', PLATFORM_KEY_UNTESTED));
  return query ? findings : [...findings, warning('settings', believed)];
}
