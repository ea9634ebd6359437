import { randomUUID } from 'node:crypto';
import Big from 'big.js';
import { toMoney } from '../../../platform/common/money.js';
import { defineFacts, type Fact } from '../../../platform/common/wording.js';
import type { LineStatus } from '../../../trade/orders/tables.js';
import type { ProcurementStatus, PurchaseStatus } from '../../../trade/procurement/tables.js';
import type { NewRow } from '../bulk.js';
import type { Catalog } from '../catalog.js';
import type { OpeningLedger } from '../ledger.js';
import type { Move } from '../move.js';
import type { Old } from '../source/tables.js';
import type { Suppliers } from '../suppliers.js';
import type { PlannedLine } from './lines.js';

export interface ResoldLine {
  planned: PlannedLine;
  orderId: number;
  status: LineStatus;
  paidAt: Date;
  /** A refund of its order may have been for this line. */
  isInDoubt: boolean;
}

export interface PlannedProcurement {
  procurement: NewRow<'procurements'>;
  purchase?: NewRow<'purchases'>;
  /** Why an operator must decide before anything is sent. */
  problem?: Fact;
}

const problems = defineFacts('importing', {
  purchase_stopped: ({ status, error }: { status: string; error: string }) => [
    `The old shop left this purchase ${status}. ${error}`.trim(),
    `这笔采购在旧店中的状态是 ${status}。${error}`,
  ],
  maybe_refunded: () => [
    'The old shop refunded part of this order, perhaps for this line. Retry only if the goods are still owed.',
    '旧店对该订单退过部分款，可能就是退的这一项。确认仍需发货后再重试。',
  ],
  purchase_untraceable: ({ number }: { number: string }) => [
    `The old shop's purchase ${number} has lost its supplier or its mapping. Ask the supplier about it before you act.`,
    `旧店的采购单 ${number} 已找不到对应的供应商或映射。处理前请先向供应商核实。`,
  ],
});

export const OPEN_PURCHASES = ['pending', 'submitted', 'failed', 'accepted'];
const DELIVERED_PURCHASES = ['fulfilled', 'completed', 'partially_refunded'];

/** Turns the purchase of a paid, resold line into ours, and books its cost. */
export function planProcurement(
  { notes }: Move,
  { catalog, suppliers, ledger }: { catalog: Catalog; suppliers: Suppliers; ledger: OpeningLedger },
  { planned, orderId, status: lineStatus, paidAt, isInDoubt }: ResoldLine,
): PlannedProcurement {
  const { item, part, number } = planned;
  const [old, skuId] = [part.purchase, catalog.skuIdOf(item)];
  const rate = old && suppliers.exchangeRates.get(old.connection_id);
  // A purchase is for one item. Where its order has more, nothing says which.
  const isUsable = old && rate && part.items.length === 1;
  const source = old && suppliers.sourceOf(old.connection_id, skuId);
  const isOwed = lineStatus === 'fulfilling';

  const status = isUsable ? (isOwed ? statusWhileOwed(old) : statusOnceEnded(old, lineStatus)) : undefined;
  const procurement = {
    id: item.id,
    line_id: item.id,
    order_id: orderId,
    line_no: number,
    sku_id: skuId,
    trace_id: old?.trace_id || randomUUID(),
    status: procurementStatusOf(lineStatus, status),
    connection_id: isUsable ? old.connection_id : null,
    created_at: old?.created_at ?? paidAt,
  };

  // What the supplier has accepted is bought already.
  const doubt = isOwed && isInDoubt && status !== 'accepted' ? problems.maybe_refunded() : undefined;

  // The old shop writes a purchase down before it sends it, so with none, nothing was sent.
  if (!old) return { procurement, problem: doubt };
  const untraceable = problems.purchase_untraceable({ number: old.local_order_no });
  if (!isUsable || !status) return { procurement, problem: isOwed ? untraceable : undefined };

  if (!isOwed && OPEN_PURCHASES.includes(old.status)) {
    notes.add('abandoned_purchase', { name: old.local_order_no, detail: old.upstream_order_no, orderId });
  }

  const isCharged = ['accepted', 'delivered', 'written_off'].includes(status) && new Big(old.upstream_amount).gt(0);
  const isRefunded = isCharged && old.status === 'refunded';
  const cost = toMoney(new Big(old.upstream_amount).times(rate));
  if (isCharged && !isRefunded) {
    const to = status === 'written_off' ? 'write_offs' : 'purchases';
    const transfer = { key: `cost:${old.local_order_no}`, amount: cost, reason: 'supplier_charge', orderId };
    ledger.post({ ...transfer, from: `supplier:${old.connection_id}`, to }, procurement.created_at);
  }

  // An unknown purchase learns its order from the supplier's answer to the same number.
  const isKnown = status !== 'unknown' && old.upstream_order_id > 0;
  const purchase = {
    procurement_id: item.id,
    round: 1,
    number: old.local_order_no,
    connection_id: old.connection_id,
    source_id: source?.id ?? 0,
    supplier_sku_id: source?.upstream_sku_id ?? 0,
    status,
    last_error: old.error_message || null,
    supplier_order_id: isKnown ? old.upstream_order_id : null,
    supplier_order_no: (isKnown && old.upstream_order_no) || null,
    listed_amount: isCharged
      ? old.upstream_amount
      : new Big(source?.upstream_price ?? 0).times(item.quantity).toFixed(),
    amount: isCharged ? old.upstream_amount : null,
    refunded_amount: isRefunded ? old.upstream_amount : '0',
    currency: old.upstream_currency || null,
    exchange_rate: rate,
    cost: isCharged ? cost : null,
    accepted_at: isKnown ? procurement.created_at : null,
    created_at: procurement.created_at,
  };

  const goesOn = status === 'accepted' || (source && !old.deleted_at && OPEN_PURCHASES.includes(old.status));
  const problem = source ? problems.purchase_stopped({ status: old.status, error: old.error_message }) : untraceable;
  return { procurement, purchase, problem: isOwed && !goesOn ? problem : doubt };
}

/**
 * Only a refund shows that nothing is bought. A rejection may have followed a timeout, and Dujiao-Next cancels its own
 * record even when the supplier refuses, so those are unknown, and keep their number.
 */
function statusWhileOwed(old: Old<'procurement_orders'>): PurchaseStatus {
  if (old.status === 'refunded') return 'canceled';
  const isAtSupplier = old.upstream_order_id > 0 && [...OPEN_PURCHASES, ...DELIVERED_PURCHASES].includes(old.status);
  return isAtSupplier ? 'accepted' : 'unknown';
}

/** The buyer is owed nothing, so none of these is ever sent again. */
function statusOnceEnded(old: Old<'procurement_orders'>, lineStatus: LineStatus): PurchaseStatus {
  const wasDelivered = [...DELIVERED_PURCHASES, 'refunded'].includes(old.status);
  if (wasDelivered && lineStatus === 'delivered') return 'delivered';
  if (old.status === 'canceled' || old.status === 'refunded') return 'canceled';
  return old.upstream_order_id > 0 ? 'written_off' : 'refused';
}

function procurementStatusOf(line: LineStatus, purchase: PurchaseStatus | undefined): ProcurementStatus {
  if (line === 'fulfilling') return purchase === 'accepted' ? 'accepted' : 'pending';
  if (line === 'delivered') return 'delivered';
  return purchase === 'written_off' ? 'written_off' : 'canceled';
}
