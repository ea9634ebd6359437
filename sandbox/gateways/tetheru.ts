import { createHash } from 'node:crypto';
import Big from 'big.js';
import { z } from 'zod';
import type { Merchant } from '../books.js';
import {
  checked,
  type Dialect,
  isTransfer,
  json,
  jsonFields,
  known,
  type Message,
  Rejected,
  requireFresh,
  requireSignature,
  toJson,
  wallTime,
} from '../dialect.js';
import { digits, sandboxCredential, tronAddress } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { Operation, Payment, Transfer } from '../types.js';

/** The vendor's examples ask the payer for a little more than the order, so this one does too. */
const SURCHARGE = '0.03';
/** A 1 × 1 picture. Nobody should be able to scan an address that nobody owns. */
const QR_IMAGE =
  'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==';

const PAYMENT_STATUS = { waiting: '0', partial: '1', paid: '2', expired: '3' };
const PAYOUT_STATUS = { pending: '1', paid: '2', failed: '4', rejected: '5' };
/** What a query calls each numbered status. */
const PAYOUT_TRADE_STATES = ['PAYING', 'PAYING', 'SUCCESS', 'PAYING', 'PAY_FAILED', 'PAY_FAILED'];
const PAYMENT_TRADE_STATES = ['NOTPAY', 'NOTPAY', 'SUCCESS', 'NOTPAY'];

type Form = Record<string, string>;

function signature(fields: Record<string, unknown>, key = ''): string {
  const md5 = createHash('md5');
  for (const name of Object.keys(fields).sort()) {
    if (name !== 'sign' && String(fields[name]) !== '') md5.update(`${name}${fields[name]}`);
  }
  return md5.update(key).digest('hex').toUpperCase();
}

const statusOf = (subject: Payment | Transfer) =>
  subject.rawStatus ?? (isTransfer(subject) ? PAYOUT_STATUS[subject.state] : PAYMENT_STATUS[subject.state]);

const amountOf = (subject: Payment | Transfer) =>
  isTransfer(subject) ? subject.amount : subject.received === '0' ? subject.due : subject.received;

const order = z.object({
  network: z.enum(['1', '2']),
  orderid: z.string().min(1).max(20),
  create_time: z.string().regex(/^\d{10}$/),
  notifyurl: z.url(),
  amount: z.string().regex(/^\d+\.\d{4}$/),
});

async function create(form: Form, merchant: Merchant, simulator: Simulator): Promise<Message> {
  const { orderid, amount, notifyurl } = checked(order, form);
  const payment = await simulator.openPayment(merchant, {
    reference: orderid,
    gatewayId: simulator.newId(`PYS${digits(13)}`),
    description: form.productname,
    price: amount,
    due: new Big(amount).plus(SURCHARGE).toFixed(),
    address: tronAddress(),
    network: 'TRC20',
    webhookUrl: notifyurl,
  });
  const way =
    form.cashier === '2'
      ? { cashier_url: payment.cashierUrl }
      : { qrcode: QR_IMAGE, account_address: payment.address, platform_orderid: simulator.whole(payment.gatewayId) };
  const data = {
    ...way,
    amount: simulator.amount(payment.due),
    orderid,
    create_time: wallTime(simulator.now()),
    time_out: 1800,
    pay_code: '2',
  };
  return json({ status: 1, message: 'Order created successfully', data });
}

function query(form: Form, merchant: Merchant, simulator: Simulator): Message {
  const { payments, transfers } = simulator.books;
  const among = { payment: payments, payout: transfers }[form.query_type ?? ''] ?? [...payments, ...transfers];
  const subject = simulator.lookUp<Payment | Transfer>(among, form.orderid, merchant);
  const status = statusOf(subject);
  const data = {
    orderid: simulator.whole(subject.gatewayId),
    out_trade_id: subject.reference,
    amount: simulator.amount(amountOf(subject), 4),
    time_end: subject.state === 'paid' ? wallTime(simulator.now()) : '',
    trade_state: (isTransfer(subject) ? PAYOUT_TRADE_STATES : PAYMENT_TRADE_STATES)[Number(status)] ?? status,
    order_type: isTransfer(subject) ? 'payout' : 'payment',
  };
  return json({ code: 1, msg: 'Order query successful', data: { ...data, sign: signature(data, merchant.keys.key) } });
}

async function payout(form: Form, merchant: Merchant, simulator: Simulator): Promise<Message> {
  const schema = order.extend({ pay_type: z.literal('1'), pay_code: z.enum(['1', '2']), address: z.string().min(1) });
  const asked = checked(schema, form);
  const {
    amount = asked.amount,
    address = asked.address,
    reference = asked.orderid,
  } = simulator.faults.tamperConfirmation ?? {};

  if (form.withdraw_query_url) {
    const question = json({ orderId: reference, amount: simulator.amount(amount, 4), address });
    const approves = (status: number, body: string) => status === 200 && jsonFields(body).code === '10000';
    const answer = await simulator.deliver('confirmation', asked.orderid, form.withdraw_query_url, question, approves);
    if (!answer.acknowledged) throw new Rejected('invalid', 'Order has been maliciously modified.');
  }

  const transfer = simulator.openTransfer(merchant, {
    reference: asked.orderid,
    gatewayId: simulator.newId(`DFS${digits(13)}`),
    amount,
    fee: '1',
    address,
    network: asked.pay_code === '1' ? 'ERC20' : 'TRC20',
    webhookUrl: asked.notifyurl,
  });
  const data = {
    orderid: transfer.reference,
    platform_orderid: simulator.whole(transfer.gatewayId),
    amount: simulator.amount(transfer.amount, 4),
    poundage: simulator.amount(transfer.fee),
    address: transfer.address,
    create_time: wallTime(simulator.now()),
    network: asked.network,
    pay_code: transfer.network,
    pay_type: 'USDT',
    status: Number(statusOf(transfer)),
    status_desc: 'Payout processing',
  };
  return json({ code: 'success', msg: 'Payout order submitted successfully', data });
}

function balance(form: Form, merchant: Merchant, simulator: Simulator): Message {
  requireFresh(form.timestamp, simulator.seconds, 300);
  const data = {
    merchantid: merchant.id,
    username: merchant.name,
    balance: simulator.amount(merchant.balance, 4),
    currency: 'USDT',
  };
  return json({ code: 1, msg: 'Balance query successful', data: { ...data, query_time: wallTime(simulator.now()) } });
}

/** As PHP's curl posts an array. */
function multipart(fields: object): Message {
  const boundary = `------------------------${digits(16)}`;
  const parts = Object.entries(fields).map(
    ([name, value]) => `--${boundary}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
  );
  return {
    headers: { 'Content-Type': `multipart/form-data; boundary=${boundary}` },
    body: `${parts.join('')}--${boundary}--\r\n`,
  };
}

const CALLS = new Map<
  string,
  [Operation, (form: Form, merchant: Merchant, simulator: Simulator) => Message | Promise<Message>]
>([
  ['/getway.html', ['create', create]],
  ['/query.html', ['query', query]],
  ['/payout.html', ['payout', payout]],
  ['/balance.html', ['balance', balance]],
]);

export const tetheru: Dialect = {
  title: 'TetherU',
  paymentFeeRate: '0.01',
  newKeys: () => ({ key: sandboxCredential() }),
  settings: ({ id, keys }, baseUrl) => ({ baseUrl, merchantId: id, privateKey: keys.key ?? '' }),

  route(request, simulator) {
    const [operation, act] = CALLS.get(request.path) ?? [];
    if (request.method !== 'POST' || !operation || !act) return undefined;

    const form = Object.fromEntries(new URLSearchParams(request.body));
    const merchant = simulator.merchantWith('id', form.merchantid);
    return {
      operation: form.query_type === 'payout' ? 'queryPayout' : operation,
      reference: form.orderid,
      merchant,
      answer() {
        requireSignature(form.sign === signature(form, known(merchant).keys.key));
        return act(form, known(merchant), simulator);
      },
    };
  },

  rejection({ kind, message }, { operation, reference }) {
    if (operation === 'create') return json({ status: 0, message });
    // Only a final order status makes the refusal of a payout definite.
    const data = operation === 'payout' && kind === 'refuse' ? { orderid: reference, status: 5 } : undefined;
    return json({ code: 0, msg: message, data });
  },

  webhook(subject, { merchant, keys, finish }, simulator) {
    const status = statusOf(subject);
    const fields = {
      merchantid: merchant.id,
      orderid: simulator.whole(subject.gatewayId),
      out_trade_id: subject.reference,
      amount: simulator.amount(amountOf(subject), 4),
      status: /^\d$/.test(status) ? Number(status) : status,
      ...(isTransfer(subject)
        ? { transaction_id: subject.txHash ?? '', time: simulator.seconds, remark: subject.state }
        : { poundage: simulator.amount(subject.fee, 4) }),
    };
    const data = { ...fields, sign: finish(signature(fields, keys.key)) };
    if (!simulator.faults.formWebhooks) return { body: toJson({ code: 1, msg: 'success', data }) };

    if (simulator.faults.formWebhooks === 'multipart') return multipart(data);

    const form = new URLSearchParams(
      Object.entries(data).map(([name, value]): [string, string] => [name, String(value)]),
    );
    return { headers: { 'Content-Type': 'application/x-www-form-urlencoded' }, body: form.toString() };
  },
  isAcknowledged: (status, body) => status === 200 && body === 'success',
};
