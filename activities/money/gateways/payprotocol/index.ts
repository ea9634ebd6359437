import Big from 'big.js';
import { sameSecret } from '../../../platform/common/ids.js';
import { parseExactJson } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { defineGateway } from '../common/define.js';
import { findingsOf, headerOf, problem } from '../common/exchange.js';
import {
  because,
  ok,
  paidWithoutAmount,
  plainText,
  readNotice,
  readValue,
  rejectWebhook,
  SIGNED_NON_JSON,
  WRONG_SIGNATURE,
} from '../common/outcomes.js';
import { isOnHost } from '../common/setting-fields.js';
import { fromSmallestUnit, inCoins, shareOf } from '../common/wire-fields.js';
import type { Checkout, Finding, Lookup, Outcome, PaymentOrder, PaymentReport, WebhookRequest } from '../gateway.js';
import { Api, networkOfChain, payoutChains, type Settings, settingsSchema } from './api.js';
import { created, noticeSchemaFor, type Payment, payment, paymentReport } from './messages.js';
import { payouts } from './payouts.js';
import { sign } from './signature.js';

export const payprotocol = defineGateway({
  name: 'payprotocol',
  title: 'Pay Protocol',
  settings: settingsSchema,
  clockToleranceSeconds: 60,
  capabilities: {
    queryPayment: true,
    payouts: true,
    queryPayout: true,
    refunds: true,
    signedWebhooks: true,
    webhookUrlPerOrder: true,
    reportsAmountReceived: true,
  },
  acknowledgement: plainText(200, 'success'),
  refusal: plainText(400, 'fail'),
  isTestMode: (settings) => isOnHost(settings, 'api-sandbox.payprotocol.network'),

  connect(settings, context) {
    const api = new Api(settings, context);
    return {
      currency: settings.fiat || settings.coin,
      method: inCoins(settings.coin, networkOfChain(settings, settings.chainId)),
      test: () => test(api),
      createPayment: (order) => createPayment(api, order),
      queryPayment: ({ reference }) => queryPayment(api, reference),
      verifyWebhook: (request) => verifyWebhook(settings, request),
      translateWebhook(payload) {
        const json = parseExactJson(payload);
        return readNotice(noticeSchemaFor(json), json);
      },
      payouts: payouts(api),
    };
  },
});

async function createPayment(api: Api, order: PaymentOrder): Promise<Outcome<Checkout>> {
  const { chainId, coin, fiat } = api.settings;
  const called = await api.call('/payment/createPaymentOrder', {
    chainId,
    description: order.description,
    outTradeNo: order.reference,
    isLegalTender: fiat ? 1 : 0,
    quoteCurrencySymbol: fiat || coin,
    quoteAmount: order.amount,
    notifyUrl: order.webhookUrl,
    redirectionUrl: order.returnUrl,
  });
  const reply = readValue(created, called);
  if (reply.kind !== 'ok') return reply;

  const { outPaymentNo, paymentUrl, userWalletAddress: address } = reply.value;
  // A bare address is safe to show only with its network and the exact coins to send.
  const network = fiat ? undefined : networkOfChain(api.settings, chainId);
  return ok({
    gatewayId: outPaymentNo,
    pay: { amount: order.amount, currency: fiat || coin },
    url: paymentUrl.startsWith('/') ? cashierBase(api.settings) + paymentUrl : paymentUrl,
    ...(network && { address, qrText: address, network }),
  });
}

/** The payment page of `api.…` is on `payment.…`, and that of `api-sandbox.…` on `payment-sandbox.…`. */
function cashierBase({ cashierUrl, baseUrl }: Settings): string {
  return cashierUrl.replace(/\/+$/, '') || new URL(baseUrl).origin.replace('://api', '://payment');
}

async function queryPayment(api: Api, reference: string): Promise<Lookup<PaymentReport>> {
  const detail = await api.detail('/payment/detail', { outTradeNo: reference }, payment);
  if (detail.kind !== 'ok') return detail;

  const report = { ...paymentReport(detail.value), payTo: await whereToPay(api, detail.value) };
  const { chainId, settlementAmount: units, settlementCurrencySymbol: symbol } = detail.value;
  if (!units || !symbol || new Big(units).eq(0)) {
    return ok(report.state === 'paid' ? { ...report, state: 'review', ...paidWithoutAmount('Pay Protocol') } : report);
  }

  const coin = await api.coin(chainId, 'symbol', symbol);
  if (coin.kind !== 'ok') return coin;
  const settled = { amount: fromSmallestUnit(units, coin.value.decimals), currency: symbol };

  // Nothing says which coin `expectedAmount` counts, so any but the channel's own is reported as it arrived.
  const { isLegalTender, quoteAmount, quoteCurrencySymbol: fiat, expectedAmount: due } = detail.value;
  if (isLegalTender !== '1' || symbol !== api.settings.coin || !quoteAmount || !fiat || !due || new Big(due).eq(0)) {
    return ok({ ...report, received: settled });
  }
  const price = { amount: quoteAmount, currency: fiat };
  return ok({ ...report, received: { ...price, amount: shareOf(quoteAmount, units, due) }, price, settled });
}

/** At the cashier the payer can choose another chain or coin, and is then given another address. */
async function whereToPay(api: Api, order: Payment): Promise<PaymentReport['payTo']> {
  const { chainId, userWalletAddress: address, settlementCurrencySymbol: coin = api.settings.coin } = order;
  if (paymentReport(order).state !== 'waiting') return undefined;
  if (coin !== api.settings.coin) return {};
  if (!address) return chainId === String(api.settings.chainId) ? undefined : {};

  const network = networkOfChain(api.settings, chainId);
  if (network) return { address, network };

  const chains = await api.chains();
  const chain = chains.kind === 'ok' ? chains.value.find((listed) => listed.chainId === chainId) : undefined;
  return chain ? { address, network: chain.chainName } : {};
}

/** The timestamp's age is not checked: a retry may keep the first one, and the query has the last word anyway. */
function verifyWebhook(settings: Settings, { path, headers, body }: WebhookRequest) {
  const timestamp = headerOf(headers, 'X-PAY-TIMESTAMP');
  const signature = headerOf(headers, 'X-PAY-SIGN');
  if (!signature || !/^\d{1,13}$/.test(timestamp))
    return rejectWebhook(both('the signature headers are missing', '缺少签名请求头'));
  if (!sameSecret(headerOf(headers, 'X-PAY-KEY'), settings.apiKey))
    return rejectWebhook(both('it is for another API key', '这是发给其他 API Key 的通知'));
  if (!sameSecret(signature, sign({ timestamp, method: 'POST', path, body }, settings.apiSecret))) {
    return WRONG_SIGNATURE;
  }
  if (parseExactJson(body) === undefined) return SIGNED_NON_JSON;
  return { ok: true, payload: body.toString() } as const;
}

async function test(api: Api): Promise<Finding[]> {
  const chains = await api.chains();
  if (chains.kind !== 'ok') return findingsOf(chains);

  const choices = chains.value.map(({ chainId, chainName }) => `${chainId} (${chainName})`).join(', ');
  const used = [{ network: 'payments', chainId: api.settings.chainId, name: /./ }, ...payoutChains(api.settings)];
  const findings: Finding[] = [];
  for (const { network, chainId, name } of used) {
    const chain = chains.value.find((listed) => listed.chainId === String(chainId));
    if (!chain || !name.test(chain.chainName)) {
      findings.push(
        problem(
          'settings',
          both(
            `Chain ${chainId} does not suit ${network}. The gateway has: ${choices}.`,
            `链 ID ${chainId} 不正确。网关现有：${choices}。`,
          ),
        ),
      );
      continue;
    }
    const coin = await api.coin(chainId, 'symbol', api.settings.coin);
    if (coin.kind !== 'ok')
      findings.push(problem('settings', because(`Check the coin for ${network}`, '请检查币种', coin)));
  }
  return findings;
}
