import { z } from 'zod';
import type { Merchant } from '../books.js';
import { checked, type Dialect, isTransfer, json, type Message, Rejected } from '../dialect.js';
import { hex, sandboxCredential, tronAddress } from '../made-up.js';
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

const CANCELED = '4';

const printed = (value: number) => (value < 1e6 ? String(value) : value.toExponential().replace(/\+(\d)$/, '+0$1'));
const sign = (body: Body, token?: string) => signature(body, token, printed);

async function create(body: Body, merchant: Merchant, simulator: Simulator): Promise<Message> {
  const { trade_type: network } = checked(
    z.object({
      trade_type: z
        .string()
        .regex(/^usd[tc]\.\w+$/)
        .default('usdt.trc20'),
    }),
    body,
  );
  const terms = { gatewayId: simulator.newId(hex(9)), currency: network.slice(0, 4).toUpperCase(), network };
  const payment = await openTrade(body, body.fiat ?? 'CNY', terms, merchant, simulator);

  const timeout = Number(String(body.timeout));
  return success({
    trade_id: payment.gatewayId,
    order_id: payment.reference,
    status: 1,
    fiat: payment.priceCurrency,
    trade_type: network,
    amount: String(number(payment.price)),
    actual_amount: payment.due,
    token: payment.address,
    expiration_time: (timeout >= 180 && timeout <= 3600 ? timeout : 1200) - 1,
    payment_url: payment.cashierUrl,
  });
}

function cancel({ trade_id }: Body, merchant: Merchant, simulator: Simulator): Message {
  const payment = simulator.find(simulator.books.payments, String(trade_id), merchant);
  if (payment.state !== 'waiting') throw new Rejected('invalid', `当前订单(${trade_id})状态不允许取消`);
  Object.assign(payment, { state: 'expired', rawStatus: CANCELED });
  return success({ trade_id });
}

function info(payment: Payment): Message {
  const { fiat, coins } = amountsOf(payment);
  return success({
    trade_id: payment.gatewayId,
    order_id: payment.reference,
    status: statusOf(payment),
    money: fiat,
    fiat: payment.priceCurrency,
    trade_type: payment.network,
    actual_amount: coins,
    token: payment.address,
    trade_url: `http://127.0.0.1/explorer/tx/${payment.txHash ?? payment.gatewayId}`,
  });
}

const oldStatus = (payment: Payment) =>
  json({ trade_id: payment.gatewayId, trade_hash: payment.txHash ?? '', status: statusOf(payment), return_url: '' });

export const bepusdt: Dialect = {
  title: 'BEpusdt',
  newKeys: () => ({ token: sandboxCredential(), address: tronAddress() }),
  settings: ({ keys }, baseUrl) => ({ baseUrl, token: keys.token ?? '' }),

  route({ method, path, body: text }, simulator) {
    const line = `${method} ${path}`;
    const body = bodyIn(text);
    const { oldServer } = simulator.faults;

    const asked = oldServer
      ? /^GET \/pay\/check-status\/(\w+)$/.exec(line)?.[1]
      : line === 'POST /api/v1/pay/info' && String(body.trade_id);
    if (asked) return simulator.queryById(asked, oldServer ? oldStatus : info);

    const [, action] = /^POST \/api\/v1\/order\/(create|cancel)-transaction$/.exec(line) ?? [];
    if (!action) return undefined;
    const merchant = signerOf(body, simulator, (token) => sign(body, token));
    const canceled = simulator.books.payments.findLast(({ gatewayId }) => gatewayId === body.trade_id);
    return {
      operation: action === 'create' ? 'create' : 'close',
      reference: canceled?.reference ?? String(body.order_id),
      merchant,
      answer() {
        if (!merchant) throw new Rejected('signature', '签名错误');
        return (action === 'create' ? create : cancel)(body, merchant, simulator);
      },
    };
  },
  rejection: ({ kind, message }) =>
    json({ message: kind === 'notFound' ? 'order not found' : message, status_code: 400 }),

  webhook(subject, { keys, finish }) {
    if (isTransfer(subject)) throw new Error('BEpusdt has no payouts');
    const { fiat, coins } = amountsOf(subject);
    const body = {
      trade_id: subject.gatewayId,
      order_id: subject.reference,
      amount: number(fiat),
      actual_amount: coins,
      token: subject.address,
      block_transaction_id: subject.txHash ?? subject.gatewayId,
      status: statusOf(subject),
    };
    return json({ ...body, signature: finish(sign(body, keys.token)) });
  },
  isAcknowledged: (status) => status === 200,
};
