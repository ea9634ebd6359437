import Big from 'big.js';
import { z } from 'zod';
import { parseExactJson } from '../../../platform/common/json.js';
import { both, type Wording } from '../../../platform/common/wording.js';
import { defineGateway } from '../common/define.js';
import { exchange, findingsOf, problem, warning } from '../common/exchange.js';
import {
  aboutAnother,
  because,
  jsonReply,
  missing,
  noted,
  ok,
  readNotice,
  readReply,
  readValue,
  reasonOf,
  refused,
  rejectWebhook,
  unknown,
} from '../common/outcomes.js';
import { inCoins, remark } from '../common/wire-fields.js';
import type {
  Checkout,
  Finding,
  GatewayContext,
  Lookup,
  Outcome,
  PaymentLookup,
  PaymentOrder,
  PaymentReport,
} from '../gateway.js';
import { Chain } from './chain.js';
import { callback, created, details, networks, notice, paymentId, status } from './messages.js';
import { type Settings, settingsSchema } from './settings.js';

export const eppay = defineGateway({
  name: 'eppay',
  title: 'EpPay',
  settings: settingsSchema,
  capabilities: {
    queryPayment: true,
    webhookUrlPerOrder: true,
    reportsAmountReceived: true,
  },
  acknowledgement: jsonReply(200, { received: true }),
  refusal: jsonReply(400, { error: 'Not confirmed' }),

  connect(settings, context) {
    const api = new Api(settings, context);
    return {
      currency: settings.token,
      method: inCoins(settings.token, settings.network.toUpperCase()),
      sharedWallet: `${settings.network} ${settings.walletAddress}`.toLowerCase(),
      test: () => api.test(),
      createPayment: (order) => api.createPayment(order),
      queryPayment: (payment) => api.queryPayment(payment),
      verifyWebhook({ body }) {
        const fields = callback.safeParse(parseExactJson(body)).data;
        return fields
          ? { ok: true, payload: JSON.stringify(fields) }
          : rejectWebhook(both('the body names no payment', '内容里没有付款单号'));
      },
      translateWebhook: (payload) => readNotice(notice, parseExactJson(payload)),
    };
  },
});

class Api {
  readonly #chain: Chain;

  constructor(
    private readonly settings: Settings,
    private readonly context: GatewayContext,
  ) {
    this.#chain = new Chain(settings, context);
  }

  async createPayment(order: PaymentOrder): Promise<Outcome<Checkout>> {
    const { apiKey, walletAddress, network, token } = this.settings;
    const called = await this.#call('/create-payment', {
      apiKey,
      amount: order.amount,
      to: walletAddress,
      network,
      token_type: token,
      // The call takes no reference. This makes each request distinct, in case EpPay folds equal ones together.
      success: `${order.webhookUrl}?reference=${order.reference}`,
    });
    const reply = readValue(created, called);
    if (reply.kind !== 'ok') return reply;

    const data = reply.value;
    const mismatch = new Big(data.amount).eq(order.amount)
      ? this.#mismatch(data)
      : both(`the amount is ${data.amount}`, `金额是 ${data.amount}`);
    if (mismatch) return unknown(because('the gateway made a different payment', '网关创建的付款与请求不符', mismatch));
    // No address is shown: EpPay notices only the transfers that its own app reports.
    return ok({
      gatewayId: data.payment_id,
      pay: { amount: data.amount, currency: token },
      url: data.payment_url,
      qrText: data.qr_data,
      network,
      reused: data.is_existing === true,
    });
  }

  async queryPayment({ reference, gatewayId, createdAt }: PaymentLookup): Promise<Lookup<PaymentReport>> {
    if (!paymentId.safeParse(gatewayId).success)
      return missing(both('EpPay can be asked only by its own payment id', 'EpPay 只能按它自己的单号查询'));

    const current = await this.#read(gatewayId, '/status', status);
    if (current.kind !== 'ok') return current;
    const known = { reference, gatewayId, rawStatus: current.value.status };
    if (known.rawStatus === 'pending' && !current.value.confirmed) return ok({ ...known, state: 'waiting' });
    if (known.rawStatus !== 'completed' || !current.value.confirmed) {
      const note = noted(
        `EpPay gives the status "${known.rawStatus}" with confirmed ${current.value.confirmed}.`,
        `EpPay 显示${current.value.confirmed ? '已' : '未'}确认。`,
      );
      return ok({ ...known, state: 'unrecognised', ...note });
    }

    const full = await this.#read(gatewayId, '', details);
    if (full.kind !== 'ok') return full;
    const { tx_hash: txHash, amount, completed_at: completedAt } = full.value;
    const review = (en: string, zh: string) =>
      ok<PaymentReport>({ ...known, txHash, state: 'review', ...noted(en, zh) });

    const mismatch = this.#mismatch(full.value);
    if (mismatch) return review(`EpPay calls this paid, but ${mismatch.en}.`, `EpPay 显示已支付，但${mismatch.zh}。`);
    if (!txHash || !/^0x[0-9a-f]{64}$/.test(txHash)) {
      return review(
        'EpPay calls this paid, but gives no valid transaction hash.',
        'EpPay 显示已支付，但没有给出有效的交易哈希。',
      );
    }
    if (!this.settings.rpcUrl) {
      const { token, walletAddress, network } = this.settings;
      return review(
        `No JSON-RPC URL is set. Check that ${txHash} sent ${amount} ${token} to ${walletAddress} on ${network}.`,
        `没有设置节点地址。请核对交易 ${txHash} 是否在 ${network} 上向 ${walletAddress} 转入了 ${amount} ${token}。`,
      );
    }

    const verdict = await this.#chain.check({
      txHash,
      amount,
      notBefore: createdAt,
      claimedAt: new Date(completedAt ?? 0),
    });
    return verdict.kind === 'ok' ? ok({ ...known, txHash, ...verdict.value }) : verdict;
  }

  async test(): Promise<Finding[]> {
    const list = readValue(networks, await this.#call('/networks'));
    if (list.kind !== 'ok') return findingsOf(list);

    const { network: slug, token } = this.settings;
    const usable = list.value.filter(({ tokens }) => tokens.some(({ type, available }) => type === token && available));
    const network = usable.find((listed) => listed.slug === slug);
    if (!network) {
      const choices = usable.map((listed) => listed.slug).join(', ');
      return [
        problem(
          'settings',
          both(
            `EpPay does not take ${token} on ${slug}. It does on: ${choices}.`,
            `EpPay 不支持 ${slug} 上的 ${token}。支持的网络：${choices}。`,
          ),
        ),
      ];
    }
    return [
      ...(await this.#testChain(network.chain_id)),
      warning(
        'key',
        both(
          'EpPay checks the API key only when a payment is made, so it was not tested.',
          'EpPay 只在创建付款时校验 API Key，因此本次没有测试。',
        ),
      ),
    ];
  }

  async #testChain(expectedId: string | undefined): Promise<Finding[]> {
    if (!this.settings.rpcUrl) {
      return [
        warning(
          'settings',
          both(
            'With no JSON-RPC URL, an operator must confirm each payment.',
            '没有设置节点地址，每笔收款都要人工确认。',
          ),
        ),
      ];
    }

    const id = await this.#chain.id();
    if (id.kind !== 'ok') return [problem('settings', because('Check the JSON-RPC URL', '请检查节点地址', id))];
    if (expectedId && String(id.value) !== expectedId) {
      return [
        problem(
          'settings',
          both(
            `The JSON-RPC node is on chain ${id.value}, but ${this.settings.network} is chain ${expectedId}.`,
            `节点属于链 ${id.value}，而 ${this.settings.network} 是链 ${expectedId}。`,
          ),
        ),
      ];
    }
    const decimals = await this.#chain.decimals();
    return decimals.kind === 'ok'
      ? []
      : [problem('settings', because('Check the token contract', '请检查代币合约地址', decimals))];
  }

  #mismatch(payment: { to: string; token_type: string; network?: string }): Wording | undefined {
    const { walletAddress, token, network } = this.settings;
    if (payment.to.toLowerCase() !== walletAddress.toLowerCase())
      return both(`the recipient is ${payment.to}`, `收款地址是 ${payment.to}`);
    if (payment.token_type !== token) return both(`the token is ${payment.token_type}`, `代币是 ${payment.token_type}`);
    return (payment.network ?? network) === network
      ? undefined
      : both(`the network is ${payment.network}`, `网络是 ${payment.network}`);
  }

  async #read<Value extends { payment_id: string }>(
    id: string | undefined,
    part: string,
    schema: z.ZodType<Value>,
  ): Promise<Lookup<Value>> {
    const reply = readValue(schema, await this.#call(`/payments/${id}${part}`));
    if (reply.kind === 'refused' && reply.reason.startsWith('HTTP 404:')) return missing(reasonOf(reply));
    if (reply.kind === 'ok' && reply.value.payment_id !== id) {
      return unknown(aboutAnother(reply.value.payment_id));
    }
    return reply;
  }

  /** EpPay has no envelope: the HTTP status says whether a call worked. */
  async #call(path: string, fields?: object): Promise<Outcome<unknown>> {
    const url = `${this.settings.baseUrl}/api/v2${path}`;
    const reply = await exchange(this.context, url, { body: fields && JSON.stringify(fields) });
    if (reply.kind !== 'ok') return reply;

    const { status: httpStatus, json } = reply.value;
    if (httpStatus < 300) return ok(json);
    const words = readReply(z.object({ message: remark, error: remark }), json);
    const said = words.kind === 'ok' ? words.value.message || words.value.error : '';
    const reason = both(`HTTP ${httpStatus}: ${said}`, `网关返回状态码 ${httpStatus}：${said}`);
    return httpStatus >= 400 ? refused(reason) : unknown(reason);
  }
}
