import Big from 'big.js';
import { newToken } from '../../../platform/access/sessions.js';
import { type Money, sumOf, toMoney } from '../../../platform/common/money.js';
import type { Fact } from '../../../platform/common/wording.js';
import { importedOrderPasswordHash } from '../../../trade/checkout/order-password.js';
import type { OrderStatus } from '../../../trade/orders/tables.js';
import type { NewRow } from '../bulk.js';
import type { Catalog } from '../catalog.js';
import type { OpeningLedger } from '../ledger.js';
import { languageOf, type Members } from '../members.js';
import { IMPORTER, type Move } from '../move.js';
import { supplyOf } from '../skus.js';
import { asObject } from '../source/cells.js';
import type { Old } from '../source/tables.js';
import type { Suppliers } from '../suppliers.js';
import { applyRefunds, netOf, unrefunded, wasDelivered } from './amounts.js';
import { answersOf, isHeld, type Outcome, outcomeOfPaid, type PlannedLine, payloadOf, planLines } from './lines.js';
import { planProcurement, type ResoldLine } from './purchases.js';
import type { OldOrder } from './read.js';

/** In the order that their foreign keys need. */
export const TABLES = ['buyers', 'orders', 'checkouts', 'order_lines', 'refunds', 'procurements', 'purchases'] as const;

const FINISHED: OrderStatus[] = ['delivered', 'completed', 'canceled', 'partially_refunded', 'refunded'];
const HASHED_PASSWORD = /^hmac-sha256:[0-9a-f]{64}$/;

type Rows = { [Table in (typeof TABLES)[number]]: NewRow<Table>[] };

export const noRows = () => Object.fromEntries(TABLES.map((table) => [table, []])) as unknown as Rows;

export interface Imported {
  catalog: Catalog;
  members: Members;
  suppliers: Suppliers;
  ledger: OpeningLedger;
}

/** What the steps that follow need to know of the orders. */
export interface ImportedOrders {
  lineOfCard: Map<number, number>;
  /** Wallet money that unpaid orders had taken. */
  held: Array<{ buyerId: number; orderId: number; amount: Money }>;
  /** Paid, and not finished by the old shop. */
  unfinishedIds: number[];
  stuckLines: Array<{ id: number; problem: Fact }>;
  hasGuestPasswords: boolean;
}

export interface Writing extends Move, Imported {
  rows: Rows;
  result: ImportedOrders;
  shadowedIds: Set<number>;
  sendsMail: boolean;
  lastBuyerId: number;
  /** No imported order has a request to compare a cart with. */
  noCart: Buffer;
}

/** Adds one old order to the rows that are waiting to be inserted, and to the ledger and the notes. */
export function addOrder(writing: Writing, old: OldOrder): void {
  const { rows, notes, now, site, members, result } = writing;
  const { parent, peerRequest: request } = old;
  const about = { name: parent.order_no, orderId: parent.id };
  const lines = planLines(old);
  if (lines.length === 0 || new Big(parent.total_amount).lte(0)) {
    notes.add('empty_order', { name: about.name });
    return;
  }

  const createdAt = parent.created_at ?? now;
  const paidAt = parent.paid_at ?? (['pending_payment', 'canceled'].includes(parent.status) ? null : createdAt);
  const buyerId = parent.user_id || addGuest(writing, parent, createdAt);
  const { status, isUnfinished } = paidAt ? addPaid(writing, old, lines, paidAt) : addUnpaid(writing, old, lines);

  const number = request?.downstream_order_no.trim() ? request.downstream_order_no : null;
  const mailbox = parent.user_id ? members.get(buyerId)?.mailbox : parent.guest_email;
  const isOpen = isUnfinished || status === 'pending_payment';

  rows.orders.push({
    id: parent.id,
    order_no: parent.order_no,
    buyer_id: buyerId,
    source: request ? 'peer' : 'shop',
    request_key: number && !writing.shadowedIds.has(parent.id) ? `peer:${buyerId}:${number}` : null,
    status,
    amount: parent.total_amount,
    currency: parent.currency || site.config.currency,
    downstream_order_no: number,
    trace_id: request?.trace_id || null,
    callback_url: request?.callback_url || null,
    notify_email: (isOpen && !request && writing.sendsMail && mailbox) || null,
    expires_at: status === 'pending_payment' ? (parent.expires_at ?? now) : null,
    paid_at: paidAt,
    created_at: createdAt,
  });
  if (!request) addCheckout(writing, parent);

  if (isUnfinished) result.unfinishedIds.push(parent.id);
  if (parent.currency && parent.currency !== site.config.currency) {
    notes.add('other_currency', { name: about.name, detail: `${parent.total_amount} ${parent.currency}` });
  }
  const isUntold = request?.callback_url && request.callback_status !== 'sent';
  if (isUntold && !isOpen && lines.some((line) => line.delivery)) notes.add('unsent_callback', about);
}

function addGuest(writing: Writing, order: Old<'orders'>, created_at: Date): number {
  const id = ++writing.lastBuyerId;
  writing.rows.buyers.push({ id, kind: 'guest', email: order.guest_email.trim() || null, created_at });
  return id;
}

function addCheckout({ rows, site, shop, members, result, noCart }: Writing, order: Old<'orders'>): void {
  const password = order.user_id ? '' : order.guest_password;
  const isClear = password !== '' && !HASHED_PASSWORD.test(password);
  result.hasGuestPasswords ||= password !== '';

  rows.checkouts.push({
    order_id: order.id,
    sealed_link_token: site.vault.seal(newToken()),
    sealed_cart_hash: noCart,
    held_units: 0,
    language: members.get(order.user_id)?.language ?? languageOf(order.guest_locale),
    order_password_hash: isClear
      ? importedOrderPasswordHash(shop.config.secretKey, order.guest_email.trim(), password)
      : password || null,
  });
}

interface Standing {
  status: OrderStatus;
  isUnfinished: boolean;
}

/** An unpaid order keeps its stock until it expires. What it took from a wallet goes back now. */
function addUnpaid(writing: Writing, { parent, statement }: OldOrder, lines: PlannedLine[]): Standing {
  const status = lines.every(isHeld) ? 'pending_payment' : 'canceled';
  for (const line of lines) addLine(writing, parent, line, { status, supply: supplyOf(line.item.fulfillment_type) });

  if (parent.status === 'pending_payment') {
    const about = { name: parent.order_no, orderId: parent.id };
    const amount = toMoney(new Big(netOf(statement)).neg());
    writing.notes.add('unpaid_order', { ...about, amount: parent.total_amount });
    if (parent.user_id && new Big(amount).gt(0)) {
      writing.result.held.push({ buyerId: parent.user_id, orderId: parent.id, amount });
      writing.notes.add('wallet_debit_returned', { ...about, amount });
    }
  }
  return { status, isUnfinished: false };
}

function addPaid(writing: Writing, old: OldOrder, lines: PlannedLine[], paidAt: Date): Standing {
  const { rows, ledger, notes, now } = writing;
  const { parent } = old;
  const orderId = parent.id;
  const sale = { key: `order:${parent.order_no}`, amount: parent.total_amount, reason: 'purchase', orderId };
  ledger.post({ ...sale, from: 'imported', to: 'sales' }, paidAt);

  // Whatever reached a wallet is in the statement, which comes over by itself.
  const { refunds, isInDoubt, unreturned } = applyRefunds(old, lines, now);
  for (const { key, line, amount, reason, isOutsideWallet, at } of refunds) {
    ledger.post({ key, from: 'sales', to: 'imported', amount, reason: 'refund', orderId }, at);
    const made = { made_by: IMPORTER, is_outside_wallet: isOutsideWallet, created_at: at };
    rows.refunds.push({ key, order_id: orderId, line_id: line.item.id, amount, reason, ...made });
  }
  if (unreturned) notes.add('canceled_after_payment', { name: parent.order_no, orderId, amount: unreturned });
  if (isInDoubt) {
    const detail = lines
      .filter((line) => !wasDelivered(parent, line))
      .map((line) => line.number)
      .join(', ');
    notes.add('unplaced_refund', {
      name: parent.order_no,
      orderId,
      amount: sumOf(refunds.map(({ amount }) => amount)),
      detail,
    });
  }

  let isUnfinished = false;
  for (const line of lines) {
    const outcome = outcomeOfPaid(parent, line, isInDoubt);
    addLine(writing, parent, line, outcome);
    if (outcome.supply === 'supplier') {
      addProcurement(writing, { planned: line, orderId, status: outcome.status, paidAt, isInDoubt });
    }

    isUnfinished ||= outcome.status === 'fulfilling' || outcome.isDeliveredNow === true;
    if (outcome.isDeliveredNow) notes.add('delivered_now', { name: line.number });
    else if (outcome.status === 'fulfilling')
      notes.add(`waiting_${outcome.supply === 'supplier' ? 'purchase' : 'line'}`, { name: line.number });
  }

  // A finished order keeps its word, which peers have seen: resold goods end `delivered` there, and `completed` here.
  const finished = FINISHED.find((status) => status === parent.status);
  if (isUnfinished || !finished) return { status: 'fulfilling', isUnfinished: true };
  if (refunds.length === 0 || finished === 'canceled') return { status: finished, isUnfinished };
  const isAllRefunded = lines.every((line) => unrefunded(line) === '0.00');
  return { status: isAllRefunded ? 'refunded' : 'partially_refunded', isUnfinished };
}

function addLine(writing: Writing, parent: Old<'orders'>, line: PlannedLine, outcome: Outcome): void {
  const { rows, site, catalog, now, result } = writing;
  const { item, part, delivery } = line;
  const { status, supply, isDeliveredNow } = outcome;
  const product = catalog.products.get(item.product_id);

  const answers = answersOf(item, product?.form);
  const isDelivered = status === 'delivered';
  const payload = isDelivered ? payloadOf(line) : undefined;
  const deliveredAt = isDeliveredNow ? now : (part.fulfillment?.delivered_at ?? parent.paid_at ?? now);
  const ownType = item.fulfillment_type === 'auto' ? 'auto' : 'manual';
  const hasOwnCost = supply !== 'supplier' && new Big(item.cost_price).gt(0);

  rows.order_lines.push({
    id: item.id,
    order_id: parent.id,
    line_no: line.number,
    product_id: item.product_id,
    sku_id: catalog.skuIdOf(item),
    title: item.title_json,
    spec_values: asObject(item.sku_snapshot_json.spec_values),
    fulfillment_type: supply === 'supplier' ? (product?.fulfillment_type ?? ownType) : ownType,
    supply,
    quantity: item.quantity,
    unit_price: item.unit_price,
    amount: line.amount,
    coupon_discount: item.coupon_discount,
    refunded_amount: line.refunded,
    cost: hasOwnCost ? toMoney(new Big(item.cost_price).times(item.quantity)) : null,
    status,
    sealed_form_data: answers ? site.vault.sealJson(answers) : null,
    sealed_payload: payload === undefined ? null : site.vault.seal(payload),
    sealed_delivery_data: isDelivered && delivery?.data ? site.vault.sealJson(delivery.data) : null,
    delivered_at: isDelivered ? deliveredAt : null,
    // What the old shop delivered, it also mailed.
    mailed_at: isDelivered && !isDeliveredNow ? deliveredAt : null,
  });

  if (supply === 'cards' && status !== 'canceled')
    for (const card of line.cards) result.lineOfCard.set(card.id, item.id);
}

function addProcurement(writing: Writing, line: ResoldLine): void {
  const { procurement, purchase, problem } = planProcurement(writing, writing, line);

  writing.rows.procurements.push(procurement);
  if (purchase) writing.rows.purchases.push(purchase);
  if (problem) writing.result.stuckLines.push({ id: line.planned.item.id, problem });
}
