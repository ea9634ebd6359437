import Big from 'big.js';
import { type Money, toMoney } from '../../platform/common/money.js';
import type { Trx } from '../../platform/db/database.js';
import { type Account, postTransfer } from '../../platform/ledger/ledger.js';
import { reportSurprise } from './cases.js';
import { type Job, updatePurchase } from './job.js';
import type { SupplierOrder } from './supplier-order.js';
import type { Purchase } from './tables.js';

const supplierOf = (purchase: Purchase): Account => `supplier:${purchase.connection_id}`;
const inOurCurrency = (purchase: Purchase, amount: string): Money =>
  toMoney(new Big(amount).times(purchase.exchange_rate));

/** Books what the supplier charged, the first time that it says. The charge may differ from the listed price. */
export async function bookCharge(trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder): Promise<void> {
  if (purchase.cost !== null || report.amount === null) return;

  const isOtherCurrency = purchase.currency !== null && (report.currency ?? purchase.currency) !== purchase.currency;
  await bookCost(trx, job, purchase, report.amount, report.currency ?? purchase.currency);

  if (isOtherCurrency || new Big(report.amount).gt(purchase.listed_amount)) {
    await reportSurprise(trx, job, purchase, 'supplier_overcharge', report);
  }
}

/** Books the supplier's refunds up to `total`. Returns whether any of that was new. */
export async function bookSupplierRefund(
  trx: Trx,
  job: Job,
  purchase: Purchase,
  total: string | null,
): Promise<boolean> {
  if (total === null || purchase.amount === null) return false;
  const refunded = new Big(total).gt(purchase.amount) ? purchase.amount : total;
  if (new Big(refunded).lte(purchase.refunded_amount)) return false;

  await postTransfer(trx, {
    key: `supplier-refund:${purchase.number}:${refunded}`,
    from: purchase.status === 'written_off' ? 'write_offs' : 'purchases',
    to: supplierOf(purchase),
    amount: toMoney(
      new Big(inOurCurrency(purchase, refunded)).minus(inOurCurrency(purchase, purchase.refunded_amount)),
    ),
    reason: 'supplier_refund',
    orderId: job.order.id,
  });
  await updatePurchase(trx, purchase, { refunded_amount: refunded });
  return true;
}

/** A callback may tell of a refund before any reply tells how it was paid. */
export async function noteRefundsOutsideWallet(trx: Trx, purchase: Purchase, report: SupplierOrder): Promise<void> {
  const outside = newlyOutsideWallet(purchase, report);
  if (outside) await updatePurchase(trx, purchase, { refunded_outside_wallet: outside });
}

/** How much of the booked refunds went past our wallet, if the report shows more than we knew. */
export function newlyOutsideWallet(purchase: Purchase, { refundedOutsideWallet: told }: SupplierOrder) {
  const outside = new Big(told).gt(purchase.refunded_amount) ? purchase.refunded_amount : told;
  return new Big(outside).gt(purchase.refunded_outside_wallet) ? outside : undefined;
}

/** How a write-off records an operator's word that the supplier never made an order. */
export const NOTHING_BOUGHT = { amount: '0', cost: '0.00' };

export function isNothingBought({ supplier_order_id, amount }: Purchase): boolean {
  return supplier_order_id === null && amount === NOTHING_BOUGHT.amount;
}

/** For a write-off that said nothing was bought, when the supplier shows that something was. */
export async function bookLateLoss(trx: Trx, job: Job, purchase: Purchase, report: SupplierOrder): Promise<void> {
  await bookCost(trx, job, purchase, report.amount ?? purchase.listed_amount, report.currency ?? purchase.currency);
  await bookWriteOff(trx, job, purchase, 'The supplier turned out to have taken the purchase');
}

/** Where the charge was never confirmed, the loss is taken to be the listed price. */
export async function bookWriteOff(trx: Trx, job: Job, purchase: Purchase, memo: string): Promise<void> {
  const charged = purchase.amount ?? purchase.listed_amount;
  if (purchase.cost === null) await bookCost(trx, job, purchase, charged, purchase.currency);

  await postTransfer(trx, {
    key: `write-off:${purchase.number}`,
    from: 'purchases',
    to: 'write_offs',
    amount: toMoney(new Big(inOurCurrency(purchase, charged)).minus(inOurCurrency(purchase, purchase.refunded_amount))),
    reason: 'write_off',
    orderId: job.order.id,
    memo,
  });
}

async function bookCost(trx: Trx, job: Job, purchase: Purchase, amount: string, currency: string | null) {
  const cost = inOurCurrency(purchase, amount);
  await updatePurchase(trx, purchase, { amount, currency, cost });
  await postTransfer(trx, {
    key: `cost:${purchase.number}`,
    from: supplierOf(purchase),
    to: 'purchases',
    amount: cost,
    reason: 'supplier_charge',
    orderId: job.order.id,
  });
}
