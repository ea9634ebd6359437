import { t } from '../../shared/language.js';
import { api, type Reply } from '../api.js';
import type { StatusLook } from '../parts/facts.js';
import { sendOnce } from '../request-key.js';
import type { ThroughChannel } from './way-to-pay.js';

export type Payment = Reply<'GET /top-ups/:reference'>;

export const PAYMENT_LOOKS: Record<Payment['status'], StatusLook> = {
  creating: ['gray', 'Preparing', '创建中'],
  waiting: ['orange', 'Awaiting payment', '等待付款'],
  confirming: ['blue', 'Confirming', '确认中'],
  short: ['orange', 'Partly paid', '未付足'],
  review: ['blue', 'Being checked', '人工核对中'],
  paid: ['teal', 'Paid', '已到账'],
  expired: ['gray', 'Expired', '已过期'],
  failed: ['red', 'Failed', '失败'],
};

export const isUnderWay = ({ status }: Payment) => ['creating', 'waiting', 'confirming', 'review'].includes(status);

export const paysWith = ({ pays_with }: Pick<Payment, 'pays_with'>) => t(pays_with.en, pays_with.zh);

export const isPhone = () => matchMedia('(pointer: coarse)').matches;

export function paymentPath({ order_no, reference }: Payment, token?: string | null): string {
  return order_no ? `/orders/${order_no}/payments/${reference}${token ? `#${token}` : ''}` : `/payments/${reference}`;
}

/** Returns the address of the new payment's page. */
export async function startPaying(order_no: string, token: string | null | undefined, way: ThroughChannel) {
  const payment = await sendOnce([order_no, way.channel_id, way.use_wallet], (idempotency_key) =>
    api.call('POST /orders/:order_no/payments', {
      params: { order_no },
      headers: { 'Order-Token': token ?? '' },
      body: { ...way, idempotency_key },
    }),
  );
  return paymentPath(payment, token);
}
