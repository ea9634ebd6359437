import Big from 'big.js';
import { z } from 'zod';
import { excerpt } from '../../platform/common/json.js';
import { decimal } from '../../platform/common/money.js';
import { type Delivery, deliveryOf } from '../orders/delivery.js';

/** What a supplier says of one of our purchases, in a reply or a callback. */
export interface SupplierOrder {
  id: number;
  number: string | null;
  /** As the supplier wrote it. */
  status: string;
  /** An `unpaid` order was made and never charged for, as when the supplier died between the two. */
  state: 'unpaid' | 'open' | 'delivered' | 'canceled' | 'refunded';
  /** It says that it has delivered, but sent nothing. */
  lacksContent: boolean;
  amount: string | null;
  refundedAmount: string | null;
  /** The part of the refunds that did not go to our wallet there. */
  refundedOutsideWallet: string;
  currency: string | null;
  delivery: Delivery | undefined;
  /** A Waystation holds its callback back for a moment, and drops it if we confirm these goods. */
  awaitsReceipt: boolean;
}

const DELIVERED = ['delivered', 'completed', 'fulfilled'];

// A field that we can do without must not make us lose the rest, least of all the order's id.
const optional = <Schema extends z.ZodType>(schema: Schema) => schema.nullable().catch(null);
const shortText = z
  .string()
  .min(1)
  .transform((text) => excerpt(text, 100));
const amount = decimal.regex(/^\d{1,12}(\.|$)/);

const refundRecord = z.object({ amount, type: optional(shortText) });

/** Numbers arrive as text. */
export const supplierOrderFields = z.object({
  order_id: z
    .string()
    .regex(/^[1-9]\d{0,14}$/, 'must be a positive whole number')
    .transform(Number),
  order_no: optional(shortText),
  status: optional(shortText),
  amount: optional(amount),
  refunded_amount: optional(amount),
  refund_records: z.array(optional(refundRecord)).catch([]),
  currency: optional(shortText),
  awaits_receipt: z.unknown().optional(),
  fulfillment: optional(
    z.object({ payload: optional(z.string()), delivery_data: optional(z.record(z.string(), z.unknown())) }),
  ),
});

export const supplierOrder = supplierOrderFields.transform(toSupplierOrder);

export function toSupplierOrder(fields: z.output<typeof supplierOrderFields>): SupplierOrder {
  const status = fields.status?.trim().toLowerCase() ?? '';
  const delivery = deliveryOf(fields.fulfillment?.payload, fields.fulfillment?.delivery_data);

  return {
    id: fields.order_id,
    number: fields.order_no,
    status,
    state: stateOf(status, delivery),
    lacksContent: DELIVERED.includes(status) && !delivery,
    amount: fields.amount,
    ...refundsIn(fields, status),
    currency: fields.currency,
    delivery,
    awaitsReceipt: fields.awaits_receipt === true,
  };
}

/** Real providers show the refund of a child order in `refund_records` alone, beside a `refunded_amount` of zero. */
function refundsIn({ refunded_amount: stated, refund_records }: z.output<typeof supplierOrderFields>, status: string) {
  const records = refund_records.filter((record) => record !== null);
  const outside = records.filter(({ type }) => type !== null && type.trim().toLowerCase() !== 'wallet');

  const recorded = totalOf(records);
  const total = new Big(recorded).gt(stated ?? 0) ? recorded : stated;
  const isUntold = status === 'partially_refunded' && new Big(total ?? 0).eq(0);
  return { refundedAmount: isUntold ? null : total, refundedOutsideWallet: totalOf(outside) };
}

/** Exact, and with at least two decimals, as suppliers write money. */
function totalOf(records: Array<{ amount: string }>): string {
  const total = records.reduce((sum, record) => sum.plus(record.amount), new Big(0));
  return total.round(2).eq(total) ? total.toFixed(2) : total.toFixed();
}

/** Whether the supplier has taken our money for the order, and not given it all back. */
export function isPaidFor({ state }: SupplierOrder): boolean {
  return state === 'open' || state === 'delivered';
}

function stateOf(status: string, delivery: Delivery | undefined): SupplierOrder['state'] {
  if (status === 'canceled' || status === 'cancelled') return 'canceled';
  if (status === 'pending_payment') return 'unpaid';
  if (status === 'refunded') return 'refunded';
  return delivery && [...DELIVERED, 'partially_refunded'].includes(status) ? 'delivered' : 'open';
}
