import { sql } from 'kysely';
import { paymentsInContext } from '../../money/payments/lists.js';
import type { Payment, PaymentOutcome } from '../../money/payments/tables.js';
import { both, type Wording } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { columnsFor, onClock, type Reader, type Report } from './report.js';

const STATUSES: Record<Payment['status'], Wording> = {
  creating: both('Being created', '创建中'),
  waiting: both('Waiting', '待付款'),
  confirming: both('Confirming', '确认中'),
  short: both('Underpaid', '少付'),
  review: both('To check', '待核实'),
  paid: both('Paid', '已到账'),
  expired: both('Expired', '已过期'),
  failed: both('Failed', '失败'),
};

const OUTCOMES: Record<PaymentOutcome, Wording> = {
  exact: both('Paid in full', '足额到账'),
  short: both('Less than was due', '低于应付金额'),
  excess: both('Overpaid', '多付'),
  late: both('Paid late', '逾期到账'),
  second: both('Paid again', '重复付款'),
};

function rowsOf(db: Db, ids: number[], reader: Reader) {
  return paymentsInContext(db)
    .select([onClock('p.created_at', reader).as('created'), onClock('p.paid_at', reader).as('paid')])
    .where(sql<boolean>`p.id = any (${ids})`)
    .orderBy('p.id')
    .execute();
}

type Row = Awaited<ReturnType<typeof rowsOf>>[number];

const { text, amount, time } = columnsFor<Row>();

export const paymentsReport: Report<Row> = {
  name: both('Payments', '收款'),
  table: 'payments',
  rowsOf,
  columns: [
    text('Payment', '收款单号', (row) => row.reference, 26),
    time('Started', '创建时间', (row) => row.created),
    time('Paid', '到账时间', (row) => row.paid),
    text('Status', '状态', (row) => STATUSES[row.status]),
    text('Outcome', '结果', (row) => row.outcome && OUTCOMES[row.outcome]),
    text('Order', '订单号', (row) => row.order_no ?? both('Top-up', '余额充值'), 26),
    text('Buyer', '买家', (row) => row.buyer_email, 28),
    text('Channel', '支付渠道', (row) => row.channel),
    amount('Amount', '金额', (row) => row.amount),
    amount('Credited', '入账金额', (row) => row.credited),
    amount("Buyer's fee", '买家手续费', (row) => row.credited_fee),
    text("Shop's currency", '本站币种', (_row, { currency }) => currency),
    amount('Due', '应付', (row) => row.due),
    amount('Received', '实收', (row) => row.received),
    amount("Gateway's fee", '网关手续费', (row) => row.gateway_fee),
    text("Gateway's currency", '支付币种', (row) => row.currency, 20),
    amount('Exchange rate', '汇率', (row) => row.exchange_rate),
    text("Gateway's number", '网关单号', (row) => row.gateway_id, 32),
    text('Transaction', '交易哈希', (row) => row.tx_hash, 32),
  ],
};
