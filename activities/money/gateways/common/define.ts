import Big from 'big.js';
import type { z } from 'zod';
import { parseOrRefuse } from '../../../platform/common/errors.js';
import { both } from '../../../platform/common/wording.js';
import { decimalsOf } from '../coins.js';
import type { Capabilities, Finding, Gateway, GatewayClient, GatewayContext, Lookup, Payouts } from '../gateway.js';
import { headerOf, problem, warning } from './exchange.js';
import { unknown, unsent } from './outcomes.js';

const NOTABLE_SKEW_SECONDS = 30;

const NO_CAPABILITIES: Capabilities = {
  queryPayment: false,
  closePayment: false,
  rate: false,
  balance: false,
  payouts: false,
  queryPayout: false,
  refunds: false,
  payoutConfirmation: false,
  cosigner: false,
  signedWebhooks: false,
  webhookUrlPerOrder: false,
  reportsAmountReceived: false,
  reportsFee: false,
  takesFiatPrice: false,
};

interface Definition<Settings extends { baseUrl: string }>
  extends Omit<Gateway, 'settings' | 'connect' | 'capabilities'> {
  /** Those left out are false. */
  capabilities: Partial<Capabilities>;
  settings: z.ZodType<Settings>;
  /** How far our clock may be off before the gateway refuses calls, where the vendor says so. */
  clockToleranceSeconds?: number;
  connect(settings: Settings, context: GatewayContext): GatewayClient;
}

/** Adds the checks that every gateway needs, so that an adapter holds only its own wire format. */
export function defineGateway<Settings extends { baseUrl: string }>(definition: Definition<Settings>): Gateway {
  return {
    ...definition,
    capabilities: { ...NO_CAPABILITIES, ...definition.capabilities },
    connect(input, context) {
      const settings = parseOrRefuse(definition.settings, input);
      const client = definition.connect(settings, context);
      const { queryPayment, payouts } = client;
      return {
        ...client,
        test: () => testChannel(definition, settings, context),
        createPayment: async (order) => refuseAmount(order.amount, client.currency) ?? client.createPayment(order),
        queryPayment: queryPayment && (async (payment) => about(payment, await queryPayment(payment))),
        payouts: payouts && guardPayouts(payouts),
      };
    },
  };
}

function guardPayouts(payouts: Payouts): Payouts {
  const { query, networks } = payouts;
  return {
    ...payouts,
    async submit(order) {
      if (!networks.includes(order.network)) {
        return unsent(
          both(`this channel does not pay out on ${order.network}`, `该渠道不支持通过 ${order.network} 出款`),
        );
      }
      return refuseAmount(order.amount, payouts.currency) ?? about(order, await payouts.submit(order));
    },
    query: query && (async (payout) => about(payout, await query(payout))),
  };
}

function refuseAmount(amount: string, currency: string) {
  const decimals = decimalsOf(currency);
  const fits = /^\d{1,20}(\.\d+)?$/.test(amount) && new Big(amount).gt(0) && new Big(amount).round(decimals).eq(amount);
  return fits
    ? undefined
    : unsent(
        both(
          `the amount must be more than zero, with at most ${decimals} decimals`,
          `金额必须大于零，且最多 ${decimals} 位小数`,
        ),
      );
}

/** An answer about some other order must not settle this one. */
function about<Result extends Lookup<{ reference?: string }>>({ reference }: { reference: string }, result: Result) {
  const answered = result.kind === 'ok' ? result.value.reference : undefined;
  if (answered === undefined || answered === reference) return result;
  return unknown(
    both(
      `asked about ${reference}, the gateway answered about ${answered}`,
      `查询的是 ${reference}，网关返回的却是 ${answered}`,
    ),
  );
}

/** Runs the adapter's own test, and reads the gateway's clock from the first reply. */
async function testChannel<Settings extends { baseUrl: string }>(
  { connect, clockToleranceSeconds = Number.POSITIVE_INFINITY }: Definition<Settings>,
  settings: Settings,
  context: GatewayContext,
): Promise<Finding[]> {
  const skews: number[] = [];
  const send: GatewayContext['http']['send'] = async (request) => {
    const result = await context.http.send(request);
    const theirTime = result.kind === 'reply' ? Date.parse(headerOf(result.headers, 'Date')) : Number.NaN;
    if (!Number.isNaN(theirTime)) skews.push(Math.round((context.now().getTime() - theirTime) / 1000));
    return result;
  };
  const findings = [
    ...(await connect(settings, { ...context, http: { send } }).test()),
    ...plainHttp(settings.baseUrl),
  ];

  const [skew = 0] = skews;
  const message = both(
    `This server's clock is ${Math.abs(skew)} s ${skew > 0 ? 'ahead of' : 'behind'} the gateway's.`,
    `本服务器的时间比网关${skew > 0 ? '快' : '慢'} ${Math.abs(skew)} 秒。`,
  );
  if (Math.abs(skew) > clockToleranceSeconds) {
    // A stale timestamp is refused just as a wrong key is, so nothing is known about the key yet.
    return [
      problem('clock', message),
      ...findings.filter((finding) => finding.about !== 'key' && finding.about !== 'gateway'),
    ];
  }
  return Math.abs(skew) > NOTABLE_SKEW_SECONDS ? [...findings, warning('clock', message)] : findings;
}

function plainHttp(baseUrl: string): Finding[] {
  const { protocol, hostname } = new URL(baseUrl);
  if (protocol === 'https:' || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)) return [];
  return [
    warning(
      'url',
      both(
        'The base URL is plain http, so anyone on the path can forge an answer of "paid".',
        '接口地址没有使用 https，链路上的任何人都能伪造“已支付”的响应。',
      ),
    ),
  ];
}
