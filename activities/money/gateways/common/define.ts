import Big from 'big.js';
import type { z } from 'zod';
import { parseOrRefuse } from '../../../platform/common/errors.js';
import { decimalsOf } from '../coins.js';
import type { Finding, Gateway, GatewayClient, GatewayContext, Lookup, Payouts } from '../gateway.js';
import { headerOf, problem, warning } from './exchange.js';
import { unknown, unsent } from './outcomes.js';

const NOTABLE_SKEW_SECONDS = 30;

interface Definition<Settings extends { baseUrl: string }> extends Omit<Gateway, 'settings' | 'connect'> {
  settings: z.ZodType<Settings>;
  /** How far our clock may be off before the gateway refuses calls, where the vendor says so. */
  clockToleranceSeconds?: number;
  connect(settings: Settings, context: GatewayContext): GatewayClient;
}

/** Adds the checks that every gateway needs, so that an adapter holds only its own wire format. */
export function defineGateway<Settings extends { baseUrl: string }>(definition: Definition<Settings>): Gateway {
  return {
    ...definition,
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
      if (!networks.includes(order.network)) return unsent(`this channel does not pay out on ${order.network}`);
      return refuseAmount(order.amount, payouts.currency) ?? about(order, await payouts.submit(order));
    },
    query: query && (async (payout) => about(payout, await query(payout))),
  };
}

function refuseAmount(amount: string, currency: string) {
  const decimals = decimalsOf(currency);
  const fits = /^\d{1,20}(\.\d+)?$/.test(amount) && new Big(amount).gt(0) && new Big(amount).round(decimals).eq(amount);
  return fits ? undefined : unsent(`the amount must be more than zero, with at most ${decimals} decimals`);
}

/** An answer about some other order must not settle this one. */
function about<Result extends Lookup<{ reference?: string }>>({ reference }: { reference: string }, result: Result) {
  const answered = result.kind === 'ok' ? result.value.reference : undefined;
  if (answered === undefined || answered === reference) return result;
  return unknown(`asked about ${reference}, the gateway answered about ${answered}`);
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
  const message = `This server's clock is ${Math.abs(skew)} s ${skew > 0 ? 'ahead of' : 'behind'} the gateway's.`;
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
  return [warning('url', 'The base URL is plain http, so anyone on the path can forge an answer of "paid".')];
}
