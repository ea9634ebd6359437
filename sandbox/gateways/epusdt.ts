import { z } from 'zod';
import type { Merchant } from '../books.js';
import { checked, type Dialect, isTransfer, json, type Message, Rejected } from '../dialect.js';
import { digits, sandboxCredential, tronAddress } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { Payment } from '../types.js';
import {
  amountsOf,
  type Body,
  bodyIn,
  number,
  openTrade,
  signature,
  signerOf,
  statusOf,
  success,
} from './usdt-trades.js';

type Edition = 'original' | 'gmpay' | 'gmpay-hmac';

const LIFETIME_SECONDS = 600;
const CODES = { merchant: 401, signature: 401, invalid: 400, refuse: 10003, notFound: 10008 };
/** The original knows only MD5. GMPay takes either here, and notifies as it was called. */
const EDITIONS = new Map<string, Edition[]>([
  ['POST /api/v1/order/create-transaction', ['original']],
  ['POST /payments/gmpay/v1/order/create-transaction', ['gmpay', 'gmpay-hmac']],
]);

const sign = (body: Body, token: string | undefined, edition?: string) =>
  signature(body, token, String, edition === 'gmpay-hmac');

function describe(payment: Payment) {
  const { fiat, coins } = amountsOf(payment);
  return {
    trade_id: payment.gatewayId,
    order_id: payment.reference,
    amount: number(fiat),
    actual_amount: number(coins),
    ...(payment.edition === 'original'
      ? { token: payment.address }
      : { token: payment.currency, receive_address: payment.address }),
  };
}

async function create(body: Body, edition: Edition, merchant: Merchant, simulator: Simulator): Promise<Message> {
  const gmpay = z.object({ pid: z.literal(merchant.id), currency: z.string(), token: z.string(), network: z.string() });
  const { currency, token, network } =
    edition === 'original' ? { currency: 'cny', token: 'usdt', network: 'tron' } : checked(gmpay, body);

  const terms = { gatewayId: simulator.newId(digits(18)), currency: token.toUpperCase(), network, edition };
  const payment = await openTrade(body, currency.toUpperCase(), terms, merchant, simulator);
  return success({
    ...describe(payment),
    expiration_time: simulator.seconds + LIFETIME_SECONDS,
    payment_url: payment.cashierUrl,
  });
}

export const epusdt: Dialect = {
  title: 'Epusdt',
  notifiesOnlyMoney: true,
  newKeys: () => ({ token: sandboxCredential(), address: tronAddress() }),
  settings: ({ id, keys }, baseUrl) => ({ baseUrl, token: keys.token ?? '', pid: id }),

  route({ method, path, body: text }, simulator) {
    const line = `${method} ${path}`;
    const [, asked] = /^GET \/pay\/check-status\/(\w+)$/.exec(line) ?? [];
    if (asked) return simulator.queryById(asked, (payment) => success({ trade_id: asked, status: statusOf(payment) }));

    const editions = EDITIONS.get(line);
    if (!editions) return undefined;
    const body = bodyIn(text);
    const signers = editions.map((edition) => ({
      edition,
      merchant: signerOf(body, simulator, (token) => sign(body, token, edition)),
    }));
    const { edition, merchant } = signers.find((signer) => signer.merchant) ?? {};
    return {
      operation: 'create',
      reference: String(body.order_id),
      merchant,
      answer() {
        if (!merchant || !edition) throw new Rejected('signature', '签名认证错误');
        return create(body, edition, merchant, simulator);
      },
    };
  },
  rejection: ({ kind, message }) =>
    json({ status_code: CODES[kind], message, data: null }, kind === 'signature' ? 401 : 200),

  webhook(subject, { merchant, keys, finish }) {
    if (isTransfer(subject)) throw new Error('Epusdt has no payouts');
    const body = {
      ...(subject.edition !== 'original' && { pid: merchant.id }),
      ...describe(subject),
      block_transaction_id: subject.txHash ?? '',
      status: statusOf(subject),
    };
    return json({ ...body, signature: finish(sign(body, keys.token, subject.edition)) });
  },
  isAcknowledged: (status, body) => status === 200 && body === 'ok',
};
