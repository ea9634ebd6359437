import { createCipheriv, createSign, createVerify, publicEncrypt } from 'node:crypto';
import Big from 'big.js';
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
  type Message,
  Rejected,
  requireFresh,
  requireSignature,
  toJson,
  type WireRequest,
} from '../dialect.js';
import { digits, evmAddress, hex, rsaKeys, sandboxCredential } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { Payment } from '../types.js';

/** Only CLOSED is the vendor's. The others are named so that nobody copies them to a live channel. */
const STATUS = { waiting: 'SANDBOX_WAITING', partial: 'SANDBOX_WAITING', paid: 'SANDBOX_PAID', expired: 'CLOSED' };
const CODES = { signature: 40000, merchant: 40002, invalid: 40009, refuse: 40010, notFound: 40400 };
const FIAT_PER_COIN = { USD: '1', HKD: '7.8' };
const WINDOW_SECONDS = 300;

const rsaSign = (text: string, key = '') => createSign('RSA-SHA256').update(text).sign(key, 'base64');

function signedReply(value: object, merchant: Merchant | undefined, simulator: Simulator, status = 200): Message {
  const reply = json(value, status);
  if (!merchant) return reply;
  const nonce = hex(16);
  const seconds = String(simulator.seconds);
  const signature = rsaSign([seconds, nonce, reply.body, ''].join('\n'), merchant.keys.platformPrivate);
  return {
    ...reply,
    headers: { 'Sparkpay-Timestamp': seconds, 'Sparkpay-Nonce': nonce, 'Sparkpay-Signature': signature },
  };
}

function authenticate(request: WireRequest, merchant: Merchant, simulator: Simulator): void {
  const seconds = header(request, 'Sparkpay-Timestamp');
  const nonce = header(request, 'Sparkpay-Nonce');
  const verifier = createVerify('RSA-SHA256').update([seconds, nonce, request.body, ''].join('\n'));
  requireSignature(
    verifier.verify(merchant.keys.merchantPublic ?? '', header(request, 'Sparkpay-Signature'), 'base64'),
  );
  requireFresh(seconds, simulator.seconds, WINDOW_SECONDS);
  if (!header(request, 'User-Agent')) throw new Rejected('invalid', 'User-Agent is required');

  for (const [old, seen] of simulator.nonces) {
    if (simulator.seconds - seen <= WINDOW_SECONDS) break;
    simulator.nonces.delete(old);
  }
  if (!nonce || simulator.nonces.has(merchant.id + nonce)) throw new Rejected('signature', 'The nonce was used before');
  simulator.nonces.set(merchant.id + nonce, simulator.seconds);
}

function describe(payment: Payment, simulator: Simulator) {
  const isPro = Object.hasOwn(FIAT_PER_COIN, payment.priceCurrency);
  return {
    payment_order_no: simulator.whole(payment.gatewayId),
    order_time: Math.floor(Date.parse(payment.createdAt) / 1000),
    pay_status: payment.rawStatus ?? STATUS[payment.state],
    real_pay_amount: simulator.amount(payment.received),
    total_amount: simulator.amount(payment.due),
    merchant_order_currency: payment.currency,
    request_no: payment.reference,
    ...(isPro && { pricing_amount: simulator.amount(payment.price), pricing_currency: payment.priceCurrency }),
  };
}

function priceIn(fields: object, isPro: boolean) {
  const amount = z.string().regex(DECIMAL);
  if (!isPro) {
    const asked = checked(z.object({ total_amount: amount, merchant_order_currency: z.string().min(1) }), fields);
    return { price: asked.total_amount, currency: asked.merchant_order_currency };
  }
  const asked = checked(z.object({ pricing_amount: amount, pricing_currency: z.enum(['USD', 'HKD']) }), fields);
  const due = new Big(asked.pricing_amount).div(FIAT_PER_COIN[asked.pricing_currency]).round(6, Big.roundUp).toFixed();
  return { price: asked.pricing_amount, priceCurrency: asked.pricing_currency, due };
}

async function create(
  fields: Record<string, string | undefined>,
  isPro: boolean,
  merchant: Merchant,
  simulator: Simulator,
) {
  const timestamp = z.string().regex(/^\d{10}$/);
  const order = z.object({
    request_no: z.string().regex(/^\w{1,64}$/),
    merchant_order_time: timestamp,
    merchant_order_timeout: timestamp,
  });
  const payment = await simulator.openPayment(merchant, {
    reference: checked(order, fields).request_no,
    gatewayId: simulator.newId(`SP${digits(16)}`),
    description: fields.merchant_order_desc,
    address: evmAddress(),
    network: 'Ethereum',
    webhookUrl: fields.notify_url,
    returnUrl: fields.redirect_url,
    ...priceIn(fields, isPro),
  });
  return { cashier_url: payment.cashierUrl };
}

function close(payment: Payment, simulator: Simulator) {
  if (payment.state === 'paid') throw new Rejected('invalid', 'A paid order cannot be closed');
  if (payment.state !== 'expired') {
    void simulator.announce(Object.assign(payment, { state: 'expired', rawStatus: undefined }));
  }
  return {};
}

export const sparkpay: Dialect = {
  title: 'SparkPay',
  newKeys() {
    const merchant = rsaKeys();
    const platform = rsaKeys();
    return {
      appId: sandboxCredential(),
      merchantPrivate: merchant.privateKey,
      merchantPublic: merchant.publicKey,
      platformPrivate: platform.privateKey,
      platformPublic: platform.publicKey,
    };
  },
  settings: ({ id, keys }, baseUrl) => ({
    baseUrl,
    merchantNo: `M${id}`,
    appId: keys.appId ?? '',
    privateKey: keys.merchantPrivate ?? '',
    platformPublicKey: keys.platformPublic ?? '',
    paidStatus: STATUS.paid,
    waitingStatus: STATUS.waiting,
  }),

  route(request, simulator) {
    const line = `${request.method} ${request.path}`;
    const [, queriedMerchant, queried] = /^GET \/v4(?:\/pro)?\/pay\/orders\/([^/]+)\/([^/]+)$/.exec(line) ?? [];
    const isCreate = /^POST \/v4(\/pro)?\/pay\/cashier$/.test(line);
    if (!queried && !isCreate && line !== 'POST /v4/pay/orders/close') return undefined;

    const fields = jsonFields(request.body);
    const reference = queried ?? fields.request_no;
    const merchant = simulator.merchantWith('appId', header(request, 'Sparkpay-App-Id'));
    return {
      operation: isCreate ? 'create' : queried ? 'query' : 'close',
      reference,
      merchant,
      async answer() {
        const caller = known(merchant);
        authenticate(request, caller, simulator);
        if ((queriedMerchant ?? fields.merchant_no) !== `M${caller.id}`) {
          throw new Rejected('merchant', 'Unknown merchant');
        }

        const success = (data: object) => signedReply({ code: 0, message: 'success', data }, caller, simulator);
        if (isCreate) return success(await create(fields, line.includes('/pro/'), caller, simulator));
        const { payments } = simulator.books;
        if (queried) return success(describe(simulator.lookUp(payments, reference, caller), simulator));
        return success(close(simulator.find(payments, reference, caller), simulator));
      },
    };
  },
  rejection: ({ kind, message }, { merchant }, simulator) =>
    signedReply({ code: CODES[kind], message }, merchant, simulator, 400),

  webhook(subject, { merchant, keys, finish }, simulator) {
    if (isTransfer(subject)) throw new Error('SparkPay has no payouts');
    const plaintext = toJson(describe(subject, simulator));
    const aesKey = hex(16);
    const cipher = createCipheriv('aes-256-cbc', aesKey, aesKey.slice(0, 16));
    const wrapped = publicEncrypt({ key: merchant.keys.merchantPublic ?? '', oaepHash: 'sha256' }, Buffer.from(aesKey));
    const sign = finish(rsaSign(plaintext, keys.platformPrivate));
    return json({
      head: { charset: 'UTF-8', aes_key: wrapped.toString('base64'), app_id: merchant.keys.appId, sign },
      body: Buffer.concat([cipher.update(plaintext), cipher.final()]).toString('base64'),
    });
  },
  isAcknowledged: (status, body) => status === 200 && body === 'SUCCESS',
};
