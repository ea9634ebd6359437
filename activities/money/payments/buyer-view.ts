import Big from 'big.js';
import { z } from 'zod';
import { orNotFound } from '../../platform/common/errors.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { walletPartOf } from '../../trade/orders/wallet-part.js';
import { amountToCollect } from '../gateways/index.js';
import { describeClient } from './channel.js';
import { paymentsInContext } from './lists.js';
import { PAYMENT_OUTCOMES, PAYMENT_STATUSES } from './tables.js';

export const payMethod = {
  method: z.enum(['alipay', 'wechat', 'qq', 'coin', 'other']),
  pays_with: z.object({ en: z.string(), zh: z.string() }).describe('What the buyer pays with, such as Alipay'),
};

/** Replies hold these fields and no others, which keeps the gateway's errors from buyers. */
export const buyerPayment = z.object({
  reference: z.string(),
  order_no: z.string().nullable(),
  channel_id: z.int(),
  channel: z.string(),
  ...payMethod,
  status: z.enum(PAYMENT_STATUSES),
  outcome: z.enum(PAYMENT_OUTCOMES).nullable(),
  paid_order: z.boolean(),
  amount: z.string().describe("What it is to bring, in the site's currency"),
  wallet_part: z.string().describe('What is set aside from the wallet for its order'),
  fee: z.string(),
  credited: z.string(),
  currency: z.string(),
  due: z.string().describe('The exact amount to send, in `currency`'),
  quoted: z.object({ amount: z.string(), currency: z.string() }).describe('What the buyer was shown beforehand'),
  due_differs: z
    .enum(['told_apart', 'by_gateway', 'converted'])
    .nullable()
    .describe("Why `due` is not `quoted`: our own tail that tells payers apart, the gateway's change, or its rate"),
  received: z.string(),
  checkout: z
    .object({
      url: z.string().nullable().describe("The gateway's cashier page"),
      app_url: z.string().nullable().describe('Opens the payment app on a phone'),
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
  const payments = paymentsInContext(db).select('c.sealed_settings');
  return 'orderId' in owner
    ? payments.where('p.order_id', '=', owner.orderId)
    : payments.where('p.buyer_id', '=', owner.buyerId).where('p.order_id', 'is', null);
}

type Row = Awaited<ReturnType<ReturnType<typeof paymentsOf>['executeTakeFirstOrThrow']>>;

async function forBuyer(site: Site, payment: Row): Promise<z.input<typeof buyerPayment>> {
  // The clock decides, not the workflow, which may be late.
  const status = payment.status === 'waiting' && payment.expires_at <= site.now() ? 'expired' : payment.status;
  const { url = null, appUrl = null, address = null, network = null, qrText } = payment.checkout ?? {};
  const { method } = describeClient(site, payment);

  return {
    ...payment,
    ...amountsOf(payment),
    status,
    method: method.kind,
    pays_with: method.name,
    wallet_part: (payment.order_id !== null && (await walletPartOf(site.db, payment.order_id))) || '0.00',
    checkout:
      status === 'waiting'
        ? { url, app_url: appUrl, address, network, qr_text: qrText ?? address ?? url ?? appUrl }
        : null,
  };
}

/** A buyer who sends coins for a price in fiat must read the coins, wherever an amount to send is shown. */
function amountsOf({ amount, fee, exchange_rate, currency, asked, due, received, checkout }: Row) {
  const quoted = { amount: amountToCollect(new Big(amount).plus(fee), exchange_rate, currency), currency };
  const coins = checkout?.send;
  if (coins) {
    const share = new Big(received).times(coins.amount).div(due).round(8).toFixed();
    return { quoted, due_differs: 'converted', due: coins.amount, currency: coins.currency, received: share } as const;
  }

  if (!new Big(due).eq(asked)) return { quoted, due_differs: 'by_gateway' } as const;
  return { quoted, due_differs: new Big(asked).eq(quoted.amount) ? null : 'told_apart' } as const;
}

export async function showBuyerPayment(site: Site, owner: PaymentOwner, reference: string) {
  const found = paymentsOf(site, owner).where('p.reference', '=', reference);
  return forBuyer(site, await found.executeTakeFirstOrThrow(orNotFound('The payment')));
}

export async function listBuyerPayments(site: Site, owner: PaymentOwner, page: PageQuery) {
  const found = await fetchPage(paymentsOf(site, owner), 'p.id', page);
  return { ...found, items: await Promise.all(found.items.map((payment) => forBuyer(site, payment))) };
}
