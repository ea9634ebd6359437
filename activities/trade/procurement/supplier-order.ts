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
  state: 'open' | 'delivered' | 'canceled' | 'refunded';
  /** It says that it has delivered, but sent nothing. */
  lacksContent: boolean;
  amount: string | null;
  refundedAmount: string | null;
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
    refundedAmount: fields.refunded_amount,
    currency: fields.currency,
    delivery,
    awaitsReceipt: fields.awaits_receipt === true,
  };
}

function stateOf(status: string, delivery: Delivery | undefined): SupplierOrder['state'] {
  if (status === 'canceled' || status === 'cancelled') return 'canceled';
  if (status === 'refunded') return 'refunded';
  return delivery && [...DELIVERED, 'partially_refunded'].includes(status) ? 'delivered' : 'open';
}
