import Big from 'big.js';
import { type Money, toMoney } from '../../../platform/common/money.js';
import { type FormSchema, readSupplierForm } from '../../../platform/forms/schema.js';
import { trimCard } from '../../../trade/cards/card-text.js';
import type { Supply } from '../../../trade/catalog/tables.js';
import { type Delivery, deliveryOf } from '../../../trade/orders/delivery.js';
import type { LineStatus } from '../../../trade/orders/tables.js';
import { supplyOf } from '../skus.js';
import type { Old } from '../source/tables.js';
import { spread, unrefunded, wasDelivered } from './amounts.js';
import type { OldOrder, Part } from './read.js';

/** An order's item on its way to being a line. */
export interface PlannedLine {
  part: Part;
  item: Old<'order_items'>;
  number: string;
  amount: Money;
  refunded: Money;
  isCanceled: boolean;
  /** Empty unless the old shop gave the item exactly as many as it is for. */
  cards: Old<'card_secrets'>[];
  delivery: Delivery | undefined;
}

export interface Outcome {
  status: LineStatus;
  supply: Supply;
  /** The old shop took the money and the cards, and stopped before it handed them over. */
  isDeliveredNow?: boolean;
}

const ESCAPES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&#34;': '"', '&#39;': "'" };

export function planLines({ parent, parts }: OldOrder): PlannedLine[] {
  const lines = parts.flatMap((part) => {
    const { order, items } = part;
    const deliveries = deliveriesOf(part);
    const hasOwnNumber = order !== parent && items.length === 1;

    return items.map((item, index) => {
      const cards = part.cards.filter(
        ({ status, sku_id }) => status !== 'available' && (items.length === 1 || sku_id === item.sku_id),
      );
      const isOnlyOfItsSku = items.every((other) => other === item || other.sku_id !== item.sku_id);
      const charge = new Big(item.total_price).minus(item.coupon_discount);

      return {
        part,
        item,
        number: hasOwnNumber ? order.order_no : `${order.order_no}-${String(index + 1).padStart(2, '0')}`,
        amount: toMoney(charge.gt(0) ? charge : '0'),
        refunded: '0.00',
        isCanceled: parent.status === 'canceled' || order.status === 'canceled',
        cards: item.fulfillment_type === 'auto' && isOnlyOfItsSku && cards.length === item.quantity ? cards : [],
        delivery: deliveries[index],
      };
    });
  });

  // The parent's total is what was charged, whatever its items add up to.
  const amounts = spread(
    parent.total_amount,
    lines.map((line) => line.amount),
  );
  return lines.map((line, index) => ({ ...line, amount: amounts[index] ?? line.amount }));
}

/** One for each item. Several items share one delivery, which is split by their quantities if its lines allow. */
function deliveriesOf({ items, fulfillment }: Part): Delivery[] {
  if (!fulfillment) return [];
  const whole = deliveryOf(fulfillment.payload, fulfillment.logistics_json) ?? { payload: '', data: null };
  if (items.length === 1) return [whole];

  const rows = whole.payload.split('\n');
  const isOneEach = rows.length === items.reduce((sum, { quantity }) => sum + quantity, 0);
  return items.map(({ quantity }, index) => ({
    payload: rows.splice(0, isOneEach ? quantity : rows.length).join('\n'),
    data: index === 0 ? whole.data : null,
  }));
}

const hasGoodCards = ({ cards }: PlannedLine) => cards.length > 0 && cards.every((card) => !card.deleted_at);

/** Whether an unpaid line could still be delivered if its money came. */
export function isHeld(line: PlannedLine): boolean {
  const isReserved = hasGoodCards(line) && line.cards.every(({ status }) => status === 'reserved');
  return !line.isCanceled && (line.item.fulfillment_type !== 'auto' || isReserved);
}

/** Where a line of a paid order stands, once its refunds are on it. A refund status hides that, so the goods decide. */
export function outcomeOfPaid(parent: Old<'orders'>, line: PlannedLine, isInDoubt: boolean): Outcome {
  const supply = supplyOf(line.item.fulfillment_type);
  // A line whose cards are not all there any more keeps the delivered text, as one delivered by hand does.
  const delivered: Outcome = { status: 'delivered', supply: supply === 'cards' && !line.cards[0] ? 'manual' : supply };
  if (line.delivery) return delivered;

  const isRefunded = parent.status === 'refunded' || (line.refunded !== '0.00' && unrefunded(line) === '0.00');
  if (line.isCanceled || isRefunded) return { status: 'canceled', supply };
  if (wasDelivered(parent, line)) return delivered;

  if (supply !== 'cards') return { status: 'fulfilling', supply };
  return hasGoodCards(line) && !isInDoubt
    ? { ...delivered, isDeliveredNow: true }
    : { status: 'fulfilling', supply: 'manual' };
}

/** The text to keep with a delivered line, or undefined where its cards say the same. */
export function payloadOf({ delivery, cards }: PlannedLine): string | undefined {
  if (cards.length === 0) return delivery?.payload ?? '';
  const joined = cards.map((card) => trimCard(card.secret)).join('\n');
  return delivery?.payload && delivery.payload !== joined ? delivery.payload : undefined;
}

/** The buyer's answers as they typed them: Dujiao-Next stores typed text HTML-escaped, and chosen options as they are. */
export function answersOf(item: Old<'order_items'>, productForm: FormSchema | null | undefined) {
  const answers = Object.entries(item.manual_form_submission_json);
  if (answers.length === 0) return undefined;

  const asAsked = readSupplierForm(item.manual_form_schema_snapshot_json);
  const { fields = [] } = (asAsked.ok && asAsked.form) || productForm || {};
  const isChosen = (key: string) => fields.some((field) => field.key === key && 'options' in field);
  const unescaped = (text: string) => text.replace(/&(amp|lt|gt|#34|#39);/g, (code) => ESCAPES[code] ?? code);

  return Object.fromEntries(
    answers.map(([key, value]) => [key, typeof value === 'string' && !isChosen(key) ? unescaped(value) : value]),
  );
}
