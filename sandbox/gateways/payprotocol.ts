import { createHmac } from 'node:crypto';
import Big from 'big.js';
import { LosslessNumber } from 'lossless-json';
import { z } from 'zod';
import type { Merchant } from '../books.js';
import {
  checked,
  DECIMAL,
  type Dialect,
  header,
  isTransfer,
  json,
  jsonFields,
  known,
  Rejected,
  requireFresh,
  requireSignature,
  toJson,
  toUnits,
  wallTime,
} from '../dialect.js';
import { digits, evmAddress, hex, sandboxCredential, tronAddress } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { Operation, Payment, Transfer } from '../types.js';

const CHAINS = [
  { chainId: 136, chainName: 'Tron', network: 'TRC20' },
  { chainId: 2, chainName: 'Ethereum', network: 'ERC20' },
  { chainId: 3, chainName: 'BNB Smart Chain', network: 'BEP20' },
];
const SYMBOLS = ['USDT', 'USDC', 'TRX', 'ETH'];
const FIAT_PER_COIN = { USD: '1', CNY: '7.2' };

const PAYMENT_STATUS = { paid: '0', waiting: '1', partial: '3', expired: '4' };
const TRANSFER_STATUS = { paid: '0', pending: '1', failed: '4', rejected: '5' };
/** The vendor publishes no error codes. */
const CODES = { merchant: 401, signature: 401, invalid: 400, refuse: 400, notFound: 500 };

function chainWith(idOrNetwork: string | undefined) {
  const chain = CHAINS.find(({ chainId, network }) => [String(chainId), network].includes(idOrNetwork ?? ''));
  if (!chain) throw new Rejected('invalid', 'Unsupported chain');
  return chain;
}

/** As on the real chains, USDT has 18 decimals on BNB Smart Chain and 6 elsewhere. */
const coinOn = (chainId: number, symbol: string) => ({
  currencyId: chainId * 10 + SYMBOLS.indexOf(symbol),
  chainId,
  name: symbol,
  symbol,
  decimals: chainId === 3 || symbol === 'ETH' ? 18 : 6,
});

const asNumber = (text: string) => (/^(0|[1-9]\d*)$/.test(text) ? new LosslessNumber(text) : text);

function describe(subject: Payment | Transfer, simulator: Simulator): object {
  const { chainId } = chainWith(subject.network);
  const coin = coinOn(chainId, isTransfer(subject) ? 'USDT' : subject.currency);
  const units = (amount: string) => simulator.whole(toUnits(amount, coin.decimals));
  const common = { outTradeNo: subject.reference, transferHash: subject.txHash ?? null };

  if (isTransfer(subject)) {
    const { gatewayId, address, amount } = subject;
    const id = asNumber(gatewayId);
    const status = asNumber(subject.rawStatus ?? TRANSFER_STATUS[subject.state]);
    if (subject.kind === 'refund') {
      return {
        ...common,
        refundId: id,
        refundAddress: address,
        refundAmount: units(amount),
        refundFee: units(subject.fee),
        refundStatus: status,
      };
    }
    const { currencyId } = coin;
    return {
      ...common,
      chainId,
      currencyId,
      withdrawId: id,
      withdrawAddress: address,
      withdrawAmount: units(amount),
      withdrawStatus: status,
    };
  }
  return {
    ...common,
    outPaymentNo: simulator.whole(subject.gatewayId),
    description: subject.description,
    paymentStatus: asNumber(subject.rawStatus ?? PAYMENT_STATUS[subject.state]),
    paymentType: 1,
    isLegalTender: Object.hasOwn(FIAT_PER_COIN, subject.priceCurrency) ? 1 : 0,
    chainId,
    quoteCurrencySymbol: subject.priceCurrency,
    quoteAmount: simulator.amount(subject.price),
    expectedAmount: units(subject.due),
    settlementCurrencySymbol: subject.currency,
    settlementAmount: units(subject.received),
    userWalletAddress: subject.address,
    createTime: wallTime(subject.createdAt),
  };
}

type Act = (fields: Record<string, string | undefined>, merchant: Merchant, simulator: Simulator) => unknown;
const text = z.string().min(1);
const amount = z.string().regex(DECIMAL);

const create: Act = async (fields, merchant, simulator) => {
  const order = z.object({
    description: text,
    outTradeNo: text,
    quoteAmount: amount,
    notifyUrl: z.url(),
    redirectionUrl: z.url(),
  });
  const quote = z.discriminatedUnion('isLegalTender', [
    z.object({ isLegalTender: z.literal('0'), quoteCurrencySymbol: z.enum(SYMBOLS) }),
    z.object({ isLegalTender: z.literal('1'), quoteCurrencySymbol: z.enum(['USD', 'CNY']) }),
  ]);
  const asked = checked(order.and(quote), fields);
  const rate = asked.isLegalTender === '1' ? FIAT_PER_COIN[asked.quoteCurrencySymbol] : undefined;
  const { network } = chainWith(fields.chainId);

  const payment = await simulator.openPayment(merchant, {
    reference: asked.outTradeNo,
    gatewayId: simulator.newId(digits(21)),
    description: asked.description,
    price: asked.quoteAmount,
    priceCurrency: asked.quoteCurrencySymbol,
    due: rate ? new Big(asked.quoteAmount).div(rate).round(6, Big.roundUp).toFixed() : asked.quoteAmount,
    currency: rate ? 'USDT' : asked.quoteCurrencySymbol,
    address: network === 'TRC20' ? tronAddress() : evmAddress(),
    network,
    webhookUrl: asked.notifyUrl,
    returnUrl: asked.redirectionUrl,
  });
  const { address: userWalletAddress, gatewayId } = payment;
  return {
    userWalletAddress,
    saltHash: `0x${hex(32)}`,
    outPaymentNo: simulator.whole(gatewayId),
    paymentUrl: `/cashier/${gatewayId}`,
  };
};

const withdraw: Act = (fields, merchant, simulator) => {
  const { chainId, network } = chainWith(fields.chainId);
  const currencyId = z.literal(String(coinOn(chainId, 'USDT').currencyId));
  const asked = checked(z.object({ currencyId, withdrawAddress: text, withdrawAmount: amount }), fields);
  const gatewayId = simulator.newId(digits(9));
  simulator.openTransfer(merchant, {
    reference: fields.outTradeNo ?? gatewayId,
    gatewayId,
    amount: asked.withdrawAmount,
    address: asked.withdrawAddress,
    network,
    webhookUrl: fields.notifyUrl,
  });
  return { withdrawId: asNumber(gatewayId) };
};

const refund: Act = (fields, merchant, simulator) => {
  const payment = simulator.find(simulator.books.payments, fields.outTradeNo, merchant);
  const asked = checked(
    z.object({ amount: amount.default(payment.received), transferAddress: text.default(tronAddress) }),
    fields,
  );
  if (new Big(asked.amount).gt(payment.received)) throw new Rejected('invalid', 'The refund is more than was paid');

  const { gatewayId } = simulator.openTransfer(merchant, {
    kind: 'refund',
    reference: payment.reference,
    gatewayId: simulator.newId(digits(9)),
    amount: asked.amount,
    fee: '1',
    address: asked.transferAddress,
    network: payment.network,
    webhookUrl: fields.notifyUrl,
  });
  return { refundId: asNumber(gatewayId) };
};

const transferDetail =
  (kind: Transfer['kind']): Act =>
  (fields, merchant, simulator) => {
    const transfers = simulator.books.transfers.filter((transfer) => transfer.kind === kind);
    return describe(
      simulator.lookUp(transfers, fields.withdrawId ?? fields.refundId ?? fields.outTradeNo, merchant),
      simulator,
    );
  };

const paymentDetail: Act = (fields, merchant, simulator) =>
  describe(simulator.lookUp(simulator.books.payments, fields.outTradeNo, merchant), simulator);

const CALLS = new Map<string, [Operation, Act]>([
  ['POST /api/mer/payment/createPaymentOrder', ['create', create]],
  ['GET /api/mer/payment/detail', ['query', paymentDetail]],
  ['GET /api/mer/conf/list/chain', ['lists', () => CHAINS.map(({ chainId, chainName }) => ({ chainId, chainName }))]],
  [
    'GET /api/mer/conf/list/currency',
    ['lists', ({ chainId }) => SYMBOLS.map((symbol) => coinOn(chainWith(chainId).chainId, symbol))],
  ],
  ['POST /api/mer/withdraw/apply', ['payout', withdraw]],
  ['GET /api/mer/withdraw/detail', ['queryPayout', transferDetail('payout')]],
  ['POST /api/mer/refund/createRefundOrder', ['payout', refund]],
  ['GET /api/mer/refund/detail', ['queryPayout', transferDetail('refund')]],
]);

const signature = (secret: string | undefined, ...parts: string[]) =>
  createHmac('sha256', secret ?? '')
    .update(parts.join(''))
    .digest('base64');

export const payprotocol: Dialect = {
  title: 'Pay Protocol',
  waitsForFullAmount: true,
  newKeys: () => ({ apiKey: sandboxCredential(), secret: sandboxCredential() }),
  settings: ({ keys }, baseUrl) => ({
    baseUrl: `${baseUrl}/api/mer`,
    apiKey: keys.apiKey ?? '',
    apiSecret: keys.secret ?? '',
    chainId: 136,
    tronChainId: 136,
    ethereumChainId: 2,
    cashierUrl: baseUrl,
  }),

  route(request, simulator) {
    const { method, path, fullPath, query, body } = request;
    const [operation, act] = CALLS.get(`${method} ${path}`) ?? [];
    if (!operation || !act) return undefined;

    const fields = method === 'GET' ? Object.fromEntries(query) : jsonFields(body);
    const merchant = simulator.merchantWith('apiKey', header(request, 'X-PAY-KEY'));
    return {
      operation,
      reference: fields.outTradeNo,
      merchant,
      async answer() {
        const seconds = header(request, 'X-PAY-TIMESTAMP');
        const expected = signature(known(merchant).keys.secret, seconds, method, fullPath, body);
        requireSignature(header(request, 'X-PAY-SIGN') === expected);
        requireFresh(seconds, simulator.seconds, 60);
        return json({ code: 200, msg: 'Success', data: await act(fields, known(merchant), simulator) });
      },
    };
  },
  rejection: ({ kind, message }) => json({ code: CODES[kind], msg: message }),

  webhook(subject, { merchant, keys, url, finish }, simulator) {
    const body = toJson({ orgId: Number(merchant.id), ...describe(subject, simulator) });
    const seconds = String(simulator.seconds);
    const sign = finish(signature(keys.secret, seconds, 'POST', URL.parse(url)?.pathname ?? '', body));
    return {
      body,
      headers: { 'X-PAY-KEY': merchant.keys.apiKey ?? '', 'X-PAY-TIMESTAMP': seconds, 'X-PAY-SIGN': sign },
    };
  },
  isAcknowledged: (status, body) => status === 200 && body === 'success',
};
