import { createHash, publicDecrypt } from 'node:crypto';
import { LosslessNumber } from 'lossless-json';
import forge from 'node-forge';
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
  requireSignature,
} from '../dialect.js';
import { digits, rsaKeys, sandboxCredential } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { Operation } from '../types.js';

const STATUS = { waiting: '1', partial: '1', pending: '1', paid: '9', expired: '-1', rejected: '-1', failed: '-2' };
const CODES = { merchant: 150024, signature: 150025, invalid: 400, refuse: 150036, notFound: 50041 };
const RATES = { USDT: { buy: '7.2', sell: '7.1' }, BTC: { buy: '700000', sell: '690000' } };
const HEADERS = ['Nonce', 'TimeStamp', 'MerchantNo', 'SignType', 'Lang', 'ApiKey'];

type Fields = Record<string, string | undefined>;
type Act = (fields: Fields, merchant: Merchant, simulator: Simulator) => unknown;

/** Sorted as in the vendor's example, without regard to case. */
function signature(fields: Record<string, unknown>, secret = ''): string {
  const names = Object.keys(fields).filter((name) => String(fields[name]) !== '');
  const pairs = names.sort(new Intl.Collator('en').compare).map((name) => [name, fields[name]].join('='));
  return createHash('md5').update(pairs.join('&')).update(secret).digest('hex');
}

const text = z.string().min(1);
const pair = z.object({ cryptoCurrency: z.enum(['USDT', 'BTC']), legalCurrency: z.literal('CNY') });
const order = pair.extend({
  userName: text,
  areaCode: text,
  phone: text,
  syncUrl: z.url(),
  asyncUrl: z.url(),
  cryptoAmount: z.string().regex(DECIMAL),
  idCardType: z.enum(['1', '2']),
  idCard: text,
  kyc: z.literal('2'),
  merchantOrderNo: text,
  orderType: z.enum(['1', '2']),
  payWay: z.enum(['1', '2', '3']),
  h5: z.enum(['true', 'false']),
});

const rate: Act = (fields, _, simulator) => {
  const { buy, sell } = RATES[checked(pair, fields).cryptoCurrency];
  return { buyRate: simulator.amount(buy), sellRate: simulator.amount(sell) };
};

const create: Act = async (fields, merchant, simulator) => {
  const asked = checked(order, fields);
  const common = {
    reference: asked.merchantOrderNo,
    gatewayId: simulator.newId(digits(18)),
    network: 'BANK',
    webhookUrl: asked.asyncUrl,
  };
  const reply = (id: string, isNew: boolean) => ({
    url: simulator.cashierUrl(id),
    isNew,
    orderNo: simulator.whole(id),
  });

  if (asked.orderType === '2') {
    const { bankAccount } = checked(z.object({ payWay: z.literal('1'), bank: text, bankAccount: text }), fields);
    simulator.openTransfer(merchant, { ...common, amount: asked.cryptoAmount, address: bankAccount });
    return reply(common.gatewayId, true);
  }
  const existing = simulator.reusable(merchant, asked.cryptoAmount);
  if (existing) return reply(existing.gatewayId, false);
  await simulator.openPayment(merchant, {
    ...common,
    price: asked.cryptoAmount,
    currency: asked.cryptoCurrency,
    address: '',
    returnUrl: asked.syncUrl,
  });
  return reply(common.gatewayId, true);
};

const waitingFor = ({ name }: Merchant, simulator: Simulator) =>
  simulator.books.signatures.filter(({ merchant, state }) => merchant === name && state === 'pending');

const pending: Act = (fields, merchant, simulator) => {
  const count = z.coerce.number().int().min(1);
  const { pageNum, pageSize } = checked(z.object({ pageNum: count, pageSize: count }), fields);
  const all = waitingFor(merchant, simulator);
  const list = all.slice((pageNum - 1) * pageSize, pageNum * pageSize).map(({ id, from, to, amount, chainId }) => ({
    id: new LosslessNumber(id),
    fromAddress: from,
    toAddress: to,
    amount: simulator.faults.bareNumbers ? simulator.amount(amount) : amount,
    chainId,
  }));
  return { total: all.length, list };
};

/** `data` must open with the shard's public key, and say just what the other fields say. */
function requireShardSignature({ data = '', ...stated }: Fields, merchant: Merchant): void {
  let signed: Fields;
  try {
    signed = jsonFields(publicDecrypt(merchant.keys.shardPublic ?? '', Buffer.from(data, 'base64')).toString());
  } catch {
    throw new Rejected('signature', 'Signature exception');
  }
  requireSignature(signature(signed) === signature(stated));
}

const approve: Act = (fields, merchant, simulator) => {
  requireShardSignature(fields, merchant);
  const transfer = waitingFor(merchant, simulator).find(({ id }) => id === fields.id);
  if (!transfer) throw new Rejected('notFound', 'The order status is incorrect');

  const { from, to, chainId, amount } = transfer;
  const value = z.literal([amount, String(simulator.amount(amount))]);
  const same = z.object({
    from: z.literal(from),
    to: z.literal(to),
    chainId: z.literal(chainId),
    value,
    status: z.enum(['1', '2']),
  });
  transfer.state = checked(same, fields).status === '1' ? 'approved' : 'rejected';
};

const collect: Act = (fields, merchant, simulator) => {
  requireShardSignature(fields, merchant);
  const { isMain } = checked(z.object({ isMain: z.enum(['0', '1']) }), fields);
  simulator.log(simulator.books.collections, { merchant: merchant.name, mainCoin: isMain === '1' });
};

const CALLS = new Map<string, [Operation, Act]>([
  ['/api/otc/rate', ['rate', rate]],
  ['/api/otc/create', ['create', create]],
  ['/api/transaction/pending', ['pending', pending]],
  ['/api/transaction/approve', ['sign', approve]],
  ['/api/transaction/assets/collect', ['collect', collect]],
]);

export const oneBitPay: Dialect = {
  title: '1BitPay',
  newKeys(id) {
    const { privateKey, publicKey } = rsaKeys();
    const options = { friendlyName: '1BitPay', algorithm: '3des', count: 64, generateLocalKeyId: false } as const;
    const pfx = forge.pkcs12.toPkcs12Asn1(forge.pki.privateKeyFromPem(privateKey), [], `1bitpaymer${id}`, options);
    const shard = forge.util.encode64(forge.asn1.toDer(pfx).getBytes());
    return { apiKey: sandboxCredential(), secret: sandboxCredential(), shard, shardPublic: publicKey };
  },
  settings: ({ id, keys }, baseUrl) => ({
    baseUrl,
    merchantNo: `mer${id}`,
    apiKey: keys.apiKey ?? '',
    apiSecret: keys.secret ?? '',
    keyShard: keys.shard ?? '',
  }),

  route(request, simulator) {
    const [operation, act] = CALLS.get(request.path) ?? [];
    if (request.method !== 'POST' || !operation || !act) return undefined;

    const fields = jsonFields(request.body);
    const common = Object.fromEntries(HEADERS.map((name) => [name, header(request, name)]));
    const holder = simulator.merchantWith('apiKey', common.ApiKey);
    const merchant = common.MerchantNo === `mer${holder?.id}` ? holder : undefined;
    return {
      operation: fields.orderType === '2' ? 'payout' : operation,
      reference: fields.merchantOrderNo ?? fields.id,
      merchant,
      async answer() {
        requireSignature(header(request, 'Sign') === signature({ ...common, ...fields }, known(merchant).keys.secret));
        checked(
          z.object({ Nonce: z.string().length(6), TimeStamp: z.string().length(13), SignType: z.literal('1') }),
          common,
        );
        return json({ code: 200, message: 'Success', data: await act(fields, known(merchant), simulator) });
      },
    };
  },
  rejection: ({ kind, message }) => json({ code: CODES[kind], message }),

  webhook(subject, { keys, finish }, simulator) {
    const status = subject.rawStatus ?? STATUS[subject.state];
    const dealt = isTransfer(subject) ? subject.amount : subject.received === '0' ? subject.due : subject.received;
    const fields = {
      status: /^-?\d{1,9}$/.test(status) ? Number(status) : status,
      dealAmount: new LosslessNumber(String(simulator.amount(dealt))),
      orderNo: simulator.whole(subject.gatewayId),
      merchantOrderNo: subject.reference,
      orderType: isTransfer(subject) ? 2 : 1,
    };
    return json({ ...fields, signature: finish(signature(fields, keys.secret)) });
  },
  isAcknowledged: (status, body) => status === 200 && jsonFields(body).code === '200',
};
