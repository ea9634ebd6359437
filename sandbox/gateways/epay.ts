import { createHash, createSign, createVerify } from 'node:crypto';
import Big from 'big.js';
import { z } from 'zod';
import type { Merchant } from '../books.js';
import {
  type Call,
  checked,
  type Dialect,
  isTransfer,
  json,
  known,
  type Message,
  Rejected,
  requireFresh,
  requireSignature,
  toJson,
} from '../dialect.js';
import { digits, rsaKeys, sandboxCredential } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { Operation, Payment } from '../types.js';

type Form = Record<string, string>;
type Act = (form: Form, merchant: Merchant, simulator: Simulator) => Message | Promise<Message>;

/** An Epay order never expires. */
const STATUS = { waiting: '0', partial: '0', expired: '0', paid: '1' };
const TRADE_STATUS = {
  waiting: 'WAIT_BUYER_PAY',
  partial: 'WAIT_BUYER_PAY',
  expired: 'TRADE_CLOSED',
  paid: 'TRADE_SUCCESS',
};

function textToSign(fields: Record<string, unknown>): string {
  const names = Object.keys(fields).filter((name) => !name.startsWith('sign') && String(fields[name]).trim() !== '');
  return names
    .sort()
    .map((name) => `${name}=${fields[name]}`)
    .join('&');
}

const md5 = (fields: Form, key = '') => createHash('md5').update(textToSign(fields)).update(key).digest('hex');
const rsa = (fields: Record<string, unknown>, key = '') =>
  createSign('RSA-SHA256').update(textToSign(fields)).sign(key, 'base64');

/** `10.50` comes back as `10.5`. A payment of another amount, which a real server cannot take, shows as that amount. */
const moneyOf = ({ received, price }: Payment) => new Big(received === '0' ? price : received).toFixed();

const order = z.object({
  type: z.string().min(1),
  out_trade_no: z.string().regex(/^[\w.|-]+$/),
  notify_url: z.url(),
  name: z.string().min(1),
  money: z.string().regex(/^\d{1,20}(\.\d{1,2})?$/),
});
const fromServer = z.object({ clientip: z.union([z.ipv4(), z.ipv6()]) });

async function open(form: Form, merchant: Merchant, simulator: Simulator): Promise<Payment> {
  const asked = checked(order, form);
  const earlier = simulator.books.payments.find(
    (one) => one.merchant === merchant.name && one.reference === asked.out_trade_no,
  );
  if (earlier?.state === 'waiting' && new Big(earlier.price).eq(asked.money)) return earlier;

  return simulator.openPayment(merchant, {
    reference: asked.out_trade_no,
    gatewayId: simulator.newId(digits(19)),
    description: asked.name,
    price: asked.money,
    currency: 'CNY',
    address: '',
    network: asked.type,
    edition: form.sign_type === 'RSA' ? 'v2' : 'v1',
    webhookUrl: asked.notify_url,
    returnUrl: form.return_url,
  });
}

function describe(payment: Payment, { id }: Merchant, simulator: Simulator) {
  const status = payment.rawStatus ?? STATUS[payment.state];
  return {
    trade_no: simulator.whole(payment.gatewayId),
    out_trade_no: payment.reference,
    type: payment.network,
    pid: Number(id),
    name: payment.description,
    money: simulator.amount(moneyOf(payment)),
    status: /^\d$/.test(status) ? Number(status) : status,
  };
}

const find = (form: Form, merchant: Merchant, simulator: Simulator) =>
  simulator.lookUp(simulator.books.payments, form.trade_no ?? form.out_trade_no, merchant);

const submit: Act = async (form, merchant, simulator) => {
  checked(z.object({ return_url: z.url() }), form);
  return { status: 302, headers: { Location: (await open(form, merchant, simulator)).cashierUrl }, body: '' };
};

const mapi: Act = async (form, merchant, simulator) => {
  checked(fromServer, form);
  const { gatewayId, cashierUrl, network } = await open(form, merchant, simulator);
  // The code is the cashier's address, so that whoever scans it can pay.
  const way =
    network === 'qqpay'
      ? { html: '<form></form>' }
      : { payurl: cashierUrl, ...(form.device === 'pc' && { qrcode: cashierUrl }) };
  return json({ code: 1, trade_no: simulator.whole(gatewayId), ...way });
};

const api: Act = (form, merchant, simulator) =>
  json(
    form.act === 'query'
      ? { code: 1, pid: Number(merchant.id), key: merchant.keys.key, active: 1, money: merchant.balance }
      : { code: 1, msg: 'succ', ...describe(find(form, merchant, simulator), merchant, simulator) },
  );

function signedReply(fields: object, { keys }: Merchant, simulator: Simulator): Message {
  const reply = { code: 0, ...fields, timestamp: String(simulator.seconds) };
  return json({ ...reply, sign_type: 'RSA', sign: rsa(reply, keys.platformPrivate) });
}

const create: Act = async (form, merchant, simulator) => {
  checked(fromServer.extend({ method: z.enum(['web', 'jump']) }), form);
  const { gatewayId, cashierUrl, network } = await open(form, merchant, simulator);
  const pay_type = form.method === 'jump' ? 'jump' : network === 'qqpay' ? 'html' : 'qrcode';
  return signedReply({ trade_no: gatewayId, pay_type, pay_info: cashierUrl }, merchant, simulator);
};

const query: Act = (form, merchant, simulator) =>
  signedReply(describe(find(form, merchant, simulator), merchant, simulator), merchant, simulator);

const close: Act = (form, merchant, simulator) => {
  const payment = simulator.find(simulator.books.payments, form.out_trade_no, merchant);
  if (payment.state === 'paid') throw new Rejected('invalid', '订单已支付');
  payment.state = 'expired';
  return signedReply({ msg: '订单关闭成功' }, merchant, simulator);
};

const CALLS = new Map<string, [Operation, Act]>([
  ['/submit.php', ['create', submit]],
  ['/mapi.php', ['create', mapi]],
  ['/api.php', ['query', api]],
  ['/api/pay/create', ['create', create]],
  ['/api/pay/query', ['query', query]],
  ['/api/pay/close', ['close', close]],
]);

function authenticate(path: string, form: Form, { keys }: Merchant, simulator: Simulator): void {
  if (path === '/api.php') requireSignature(form.key === keys.key);
  else if (path.endsWith('.php')) requireSignature(form.sign === md5(form, keys.key));
  else {
    const verifier = createVerify('RSA-SHA256').update(textToSign(form));
    requireSignature(form.sign_type === 'RSA' && verifier.verify(keys.merchantPublic ?? '', form.sign ?? '', 'base64'));
    requireFresh(form.timestamp, simulator.seconds, 300);
  }
}

/** Making RSA keys is slow, and a real platform has one pair for all its merchants too. */
let sharedKeys: Record<string, string> | undefined;

function makeSharedKeys(): Record<string, string> {
  const [merchant, platform] = [rsaKeys(), rsaKeys()];
  return {
    merchantPrivate: merchant.privateKey,
    merchantPublic: merchant.publicKey,
    platformPrivate: platform.privateKey,
    platformPublic: platform.publicKey,
  };
}

const bare = (pem = '') => pem.replace(/-----[^-]+-----|\s/g, '');

export const epay: Dialect = {
  title: 'Epay',
  notifiesOnlyMoney: true,
  newKeys() {
    sharedKeys ??= makeSharedKeys();
    return { ...sharedKeys, key: sandboxCredential() };
  },
  settings: ({ id, keys }, baseUrl) => ({
    baseUrl,
    pid: id,
    key: keys.key ?? '',
    mode: 'mapi',
    privateKey: bare(keys.merchantPrivate),
    platformPublicKey: bare(keys.platformPublic),
  }),

  route({ method, path, query: inUrl, body }, simulator): Call | undefined {
    const [operation, act] = CALLS.get(path) ?? [];
    if (!operation || !act || (simulator.faults.oldServer && path !== '/submit.php')) return undefined;

    const form = Object.fromEntries(method === 'GET' ? inUrl : new URLSearchParams(body));
    const merchant = simulator.merchantWith('id', form.pid);
    return {
      operation,
      reference: form.out_trade_no,
      merchant,
      async answer() {
        authenticate(path, form, known(merchant), simulator);
        const reply = await act(form, known(merchant), simulator);
        return simulator.faults.wrappedReplies ? { ...reply, body: toJson(reply.body) } : reply;
      },
    };
  },
  rejection: ({ kind, message }) =>
    json({ code: kind === 'merchant' || kind === 'signature' ? -3 : kind === 'refuse' ? -2 : -1, msg: message }),

  webhook(subject, { merchant, keys, finish }, simulator) {
    if (isTransfer(subject)) throw new Error('Epay has no payouts');
    const isV2 = subject.edition === 'v2';
    const fields = {
      pid: merchant.id,
      trade_no: subject.gatewayId,
      out_trade_no: subject.reference,
      type: subject.network,
      name: subject.description,
      money: moneyOf(subject),
      trade_status: subject.rawStatus ?? TRADE_STATUS[subject.state],
      ...(isV2 && { timestamp: String(simulator.seconds) }),
    };
    const sign = finish(isV2 ? rsa(fields, keys.platformPrivate) : md5(fields, keys.key));
    const form = new URLSearchParams({ ...fields, sign, sign_type: isV2 ? 'RSA' : 'MD5' }).toString();
    return simulator.faults.formWebhooks
      ? { headers: { 'Content-Type': 'application/x-www-form-urlencoded' }, body: form }
      : { query: form, body: '' };
  },
  // The loosest readings of the servers that speak this protocol, together.
  isAcknowledged: (_status, body) => /success|ok/i.test(body),
};
