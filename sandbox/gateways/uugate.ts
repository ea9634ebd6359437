import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Merchant } from '../books.js';
import {
  checked,
  DECIMAL,
  type Dialect,
  isTransfer,
  json,
  jsonFields,
  known,
  requireSignature,
  toJson,
  wallTime,
} from '../dialect.js';
import { digits, sandboxCredential, tronAddress } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { Operation, Payment, Transfer } from '../types.js';

const PAYMENT_STATUS = { waiting: '待付款', partial: '待付款', paid: '已完成', expired: '付款超时' };
/** The vendor lists no status for a failed payout. This one is made up, and a merchant cannot know it. */
const PAYOUT_STATUS = { pending: '付款中', paid: '已完成', failed: '付款失败', rejected: '付款失败' };
const CODES = { merchant: 403, signature: 403, refuse: 403, notFound: 404, invalid: -1 };

const signature = (...parts: unknown[]) => createHash('md5').update(parts.join('')).digest('hex');

function describe(subject: Payment | Transfer, merchant: Merchant, simulator: Simulator) {
  const order = {
    UID: merchant.id,
    OrderNo: simulator.whole(subject.gatewayId),
    CustomerOrderNo: subject.reference,
    FinishTime: subject.state === 'paid' ? wallTime(simulator.now()) : null,
  };
  if (isTransfer(subject)) {
    const Status = subject.rawStatus ?? PAYOUT_STATUS[subject.state];
    return { PaymentOrder: { ...order, Status, Amount: simulator.amount(subject.amount, 4) } };
  }
  const Status = subject.rawStatus ?? PAYMENT_STATUS[subject.state];
  const AmountInFact = subject.received === '0' ? null : simulator.amount(subject.received, 4);
  return { ReceiveOrder: { ...order, Status, Amount: simulator.amount(subject.due, 4), AmountInFact } };
}

const order = z.object({
  Amount: z.string().regex(DECIMAL),
  Blockchain: z.literal('TRC20'),
  CustomerOrderNo: z.string().min(1),
});

type Act = (
  data: Record<string, string | undefined>,
  merchant: Merchant,
  simulator: Simulator,
) => object | Promise<object>;

const create: Act = async (data, merchant, simulator) => {
  const asked = checked(order.extend({ EffectiveDuration: z.coerce.number().min(300).max(86_400).optional() }), data);
  const payment = await simulator.openPayment(merchant, {
    reference: asked.CustomerOrderNo,
    gatewayId: simulator.newId(`SK${digits(16)}`),
    price: asked.Amount,
    address: tronAddress(),
    network: 'TRC20',
    returnUrl: data.JumpURL,
  });
  return { CheckOutUrl: payment.cashierUrl, ReceiveAddress: payment.address };
};

const payout: Act = (data, merchant, simulator) => {
  const asked = checked(order.extend({ FromAddress: z.string().min(1), ToAddress: z.string().startsWith('T') }), data);
  const { gatewayId, reference } = simulator.openTransfer(merchant, {
    reference: asked.CustomerOrderNo,
    gatewayId: simulator.newId(`FK${digits(16)}`),
    amount: asked.Amount,
    address: asked.ToAddress,
    network: 'TRC20',
  });
  return {
    PaymentOrder: { OrderNo: simulator.whole(gatewayId), CustomerOrderNo: reference, FromAddress: tronAddress() },
  };
};

const query =
  (list: 'payments' | 'transfers'): Act =>
  (data, merchant, simulator) =>
    describe(
      simulator.lookUp<Payment | Transfer>(simulator.books[list], data.CustomerOrderNo, merchant),
      merchant,
      simulator,
    );

const balance: Act = (_, merchant, simulator) => ({
  AdvanceAccount: { Balance: simulator.amount(merchant.balance, 4) },
});

const CALLS = new Map<string, [Operation, Act]>([
  ['/Open.Customer/CreateReceiveOrder', ['create', create]],
  ['/Open.Customer/GetReceiveOrderStatus', ['query', query('payments')]],
  ['/Open.Customer/CreatePaymentOrder', ['payout', payout]],
  ['/Open.Customer/GetPaymentOrderStatus', ['queryPayout', query('transfers')]],
  ['/Open.Customer/GetAdvanceAccountBalance', ['balance', balance]],
]);

export const uugate: Dialect = {
  title: 'UUGate',
  newKeys: () => ({ key: sandboxCredential() }),
  settings: ({ id, keys }, baseUrl) => ({ baseUrl, uid: id, key: keys.key ?? '' }),

  route(request, simulator) {
    const [operation, act] = CALLS.get(request.path) ?? [];
    if (request.method !== 'POST' || !operation || !act) return undefined;

    const { uid, timestamp, sign, data = '' } = jsonFields(request.body);
    const fields = jsonFields(data);
    const merchant = simulator.merchantWith('id', uid);
    return {
      operation,
      reference: fields.CustomerOrderNo,
      merchant,
      async answer() {
        requireSignature(sign === signature(uid, data, known(merchant).keys.key, timestamp));
        return json({ ...(await act(fields, known(merchant), simulator)), code: 0, msg: 'success' });
      },
    };
  },
  rejection: ({ kind, message }) => json({ code: CODES[kind], msg: message }),

  webhook(subject, { merchant, keys, finish }, simulator) {
    const OrderType = isTransfer(subject) ? 'PaymentOrder' : 'ReceiveOrder';
    const data = toJson({ OrderType, ...describe(subject, merchant, simulator) });
    const timestamp = simulator.seconds;
    return json({
      uid: Number(merchant.id),
      timestamp,
      data,
      sign: finish(signature(merchant.id, data, keys.key, timestamp)),
    });
  },
  isAcknowledged: (status, body) => status === 200 && body === 'success',
};
