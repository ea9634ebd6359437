import { z } from 'zod';
import { orNotFound } from '../../platform/common/errors.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { paymentsInContext } from './lists.js';
import { PAYMENT_OUTCOMES, PAYMENT_STATUSES } from './tables.js';

/** Replies hold these fields and no others, which keeps the gateway's errors from buyers. */
export const buyerPayment = z.object({
  reference: z.string(),
  order_no: z.string().nullable(),
  channel_id: z.int(),
  channel: z.string(),
  status: z.enum(PAYMENT_STATUSES),
  outcome: z.enum(PAYMENT_OUTCOMES).nullable(),
  paid_order: z.boolean(),
  amount: z.string().describe("What it is to bring, in the site's currency"),
  fee: z.string(),
  credited: z.string(),
  currency: z.string(),
  due: z.string().describe('The exact amount to send, in `currency`'),
  received: z.string(),
  checkout: z
    .object({
      url: z.string().nullable().describe("The gateway's cashier page"),
      address: z.string().nullable(),
      network: z.string().nullable(),
      qr_text: z.string().nullable().describe('To draw as a QR code'),
    })
    .nullable()
    .describe('Where to pay. Null when nothing should be sent any more.'),
  created_at: z.date(),
  expires_at: z.date(),
});

/** The attempts for one order, or one buyer's top-ups. */
export type PaymentOwner = { orderId: number } | { buyerId: number };

function paymentsOf({ db }: Site, owner: PaymentOwner) {
  return 'orderId' in owner
    ? paymentsInContext(db).where('p.order_id', '=', owner.orderId)
    : paymentsInContext(db).where('p.buyer_id', '=', owner.buyerId).where('p.order_id', 'is', null);
}

type Row = Awaited<ReturnType<ReturnType<typeof paymentsOf>['executeTakeFirstOrThrow']>>;

function forBuyer(site: Site, payment: Row): z.input<typeof buyerPayment> {
  // The clock decides, not the workflow, which may be late.
  const status = payment.status === 'waiting' && payment.expires_at <= site.now() ? 'expired' : payment.status;
  const { url = null, address = null, network = null, qrText } = payment.checkout ?? {};
  const checkout = status === 'waiting' ? { url, address, network, qr_text: qrText ?? address ?? url } : null;
  return { ...payment, status, checkout };
}

export async function showBuyerPayment(site: Site, owner: PaymentOwner, reference: string) {
  const found = paymentsOf(site, owner).where('p.reference', '=', reference);
  return forBuyer(site, await found.executeTakeFirstOrThrow(orNotFound('The payment')));
}

export async function listBuyerPayments(site: Site, owner: PaymentOwner, page: PageQuery) {
  const found = await fetchPage(paymentsOf(site, owner), 'p.id', page);
  return { ...found, items: found.items.map((payment) => forBuyer(site, payment)) };
}
