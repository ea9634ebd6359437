import { sql } from 'kysely';
import { both, verbatim, type Wording } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { Account } from '../../platform/ledger/ledger.js';
import { namesOf } from '../../trade/orders/timeline.js';
import { columnsFor, onClock, type Reader, type Report } from './report.js';

type AccountKind<Name = Account> = Name extends `${infer Kind}:${number}` ? Kind : Name;

const ACCOUNTS: Record<AccountKind, Wording> = {
  wallet: both('Wallet', '钱包'),
  supplier: both('Supplier', '供应商'),
  channel: both('Channel', '支付渠道'),
  sales: both('Sales', '销售收入'),
  purchases: both('Purchases', '采购成本'),
  write_offs: both('Losses', '损失'),
  adjustments: both('Adjustments', '调账'),
  fees: both('Fees', '手续费'),
  discounts: both('Discounts', '优惠'),
  discounted_sales: both('Discounted sales', '优惠抵扣的销售额'),
  gift_cards: both('Gift cards', '礼品卡'),
  imported: both('The former shop', '原店铺迁入'),
  orders_held: both('Held for orders', '订单冻结'),
  payouts_held: both('Held for payouts', '出款冻结'),
};

export const REASONS: Record<string, Wording> = {
  purchase: both('Buyer charged', '买家扣款'),
  refund: both('Buyer refunded', '退款给买家'),
  adjustment: both('Adjustment', '人工调整'),
  guest_credit: both("Guest's money moved", '游客余额转移'),
  discount: both('Discount given', '给予优惠'),
  discount_undone: both('Discount undone', '撤销优惠'),
  gift_card: both('Gift card redeemed', '兑换礼品卡'),
  wallet_part: both('Balance held for an order', '订单冻结余额'),
  wallet_part_returned: both('Held balance returned', '冻结余额退回'),
  opening_balance: both('Balance from the former shop', '从原店铺迁入的余额'),
  imported_top_up: both('Top-up at the former shop', '在原店铺的充值'),
  payment: both('Payment credited', '收款入账'),
  payment_fee: both("Buyer's fee", '买家手续费'),
  gateway_fee: both("Gateway's fee", '网关手续费'),
  payment_shortfall: both('Shortfall made up', '店铺补足差额'),
  payment_shortfall_repaid: both('Shortfall repaid', '差额已归还'),
  supplier_charge: both('Supplier paid', '供应商扣款'),
  supplier_refund: both('Supplier refunded us', '供应商退款'),
  write_off: both('Written off', '核销'),
  payout_hold: both('Held for a payout', '出款冻结'),
  payout_release: both('Payout released', '出款退回'),
  payout_paid: both('Payout sent', '已出款'),
  payout_fee: both('Payout fee', '出款手续费'),
  payout_gateway_fee: both("Gateway's fee for a payout", '出款的网关手续费'),
};

async function rowsOf(db: Db, ids: number[], reader: Reader) {
  const transfers = await db
    .selectFrom('ledger_transfers as t')
    .innerJoin('ledger_entries as source', 'source.transfer_id', 't.id')
    .innerJoin('ledger_entries as target', 'target.transfer_id', 't.id')
    .leftJoin('orders as o', 'o.id', 't.order_id')
    .select(['t.id', 't.reason', 't.memo', 'o.order_no', 'target.amount', onClock('t.created_at', reader).as('booked')])
    .select(['source.account as source', 'target.account as target'])
    .select(['source.balance_after as source_balance', 'target.balance_after as target_balance'])
    .where(sql<boolean>`t.id = any (${ids}) and source.amount < 0 and target.amount > 0`)
    .orderBy('t.id')
    .execute();

  const owners = await namesOf(db, [...new Set(transfers.flatMap(({ source, target }) => [source, target]))]);
  const nameOf = (account: Account) => {
    const [kind, id] = account.split(':');
    if (kind === 'wallet' && !owners.get(account)) return both("The guest's wallet", '游客钱包')[reader.language];

    const words = (ACCOUNTS[kind as AccountKind] ?? verbatim(account))[reader.language];
    return id ? `${words} · ${owners.get(account) ?? `#${id}`}` : words;
  };
  return transfers.map((transfer) => ({ ...transfer, from: nameOf(transfer.source), to: nameOf(transfer.target) }));
}

type Row = Awaited<ReturnType<typeof rowsOf>>[number];

const { text, count, amount, time } = columnsFor<Row>();

export const ledgerReport: Report<Row> = {
  name: both('Ledger', '账本'),
  table: 'ledger_transfers',
  rowsOf,
  columns: [
    count('Number', '编号', (row) => row.id),
    time('Time', '时间', (row) => row.booked),
    text('Reason', '事由', (row) => REASONS[row.reason] ?? row.reason, 22),
    text('From', '转出账户', (row) => row.from, 32),
    text('To', '转入账户', (row) => row.to, 32),
    amount('Amount', '金额', (row) => row.amount),
    text('Currency', '币种', (_row, { currency }) => currency, 10),
    amount('From: balance after', '转出后余额', (row) => row.source_balance, 20),
    amount('To: balance after', '转入后余额', (row) => row.target_balance, 20),
    text('Order', '订单号', (row) => row.order_no, 26),
    text('Note', '备注', (row) => row.memo, 32),
    text('From: code', '转出账户代码', (row) => row.source),
    text('To: code', '转入账户代码', (row) => row.target),
  ],
};
