import Big from 'big.js';
import type { Db } from '../../platform/db/database.js';
import type { PaymentReport } from '../gateways/index.js';
import type { Payment } from './tables.js';

/** What the payment's accepted webhooks said, oldest first. */
export async function notifiedReports(db: Db, payment: Payment): Promise<PaymentReport[]> {
  const stored = await db
    .selectFrom('webhooks')
    .select('report')
    .where('payment_id', '=', payment.id)
    .orderBy('id')
    .execute();
  return stored.flatMap(({ report }) => (report ? [report] : []));
}

/** Without a query call, the signed webhooks are all there is, and they come in any order. */
export function decisiveReport(reports: PaymentReport[]): PaymentReport | undefined {
  const amountIn = ({ received }: PaymentReport) => new Big(received?.amount ?? 0);
  const paid = reports.filter(({ state }) => state === 'paid' || state === 'partial');

  return (
    paid.toSorted((a, b) => amountIn(a).cmp(amountIn(b))).at(-1) ??
    reports.findLast(({ state }) => state === 'unrecognised' || state === 'review') ??
    reports.at(-1)
  );
}
