import Big from 'big.js';
import { sql } from 'kysely';
import type { Db } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { CORRECTION_CASE } from '../../trade/procurement/corrections.js';
import { newlyOutsideWallet } from '../../trade/procurement/costs.js';
import { connectionOf } from '../../trade/procurement/job.js';
import { recordPoll } from '../../trade/procurement/poll.js';
import type { SupplierOrder } from '../../trade/procurement/supplier-order.js';
import { fetchSupplierOrder } from '../../trade/procurement/supplier-requests.js';
import type { Connection } from '../../trade/suppliers/tables.js';
import {
  type Comparison,
  compareAmounts,
  compareCurrencies,
  compared,
  found,
  missing,
  unchecked,
} from './comparison.js';
import type { Examination, Source } from './source.js';

type Purchase = Awaited<ReturnType<typeof loadPurchase>>;

const MAX_BYTES_READ_AHEAD = 64 * 1024;

/** Nothing polls a written-off purchase, though the supplier may yet deliver or refund it. */
const WAS_WRITTEN_OFF_LATELY = sql`
  (select updated_at from procurements where id = u.procurement_id) > now() - interval '30 days'`;

export const purchases: Source = {
  needs: 'record',
  records: sql`
    select c.id as counterparty_id, c.name as counterparty, u.id as record_id, u.number as reference,
      u.status in ('unknown', 'accepted') or (u.status = 'written_off' and ${WAS_WRITTEN_OFF_LATELY}) as is_open,
      u.created_at
    from purchases u join connections c on c.id = u.connection_id
    where u.supplier_order_id is not null or u.status = 'unknown'`,

  async examine(site, _part, purchaseId) {
    const purchase = await loadPurchase(site.db, purchaseId);
    return examinePurchase(site, await connectionOf(site.db, purchase), purchase);
  },

  async readAhead(site, part, purchaseIds) {
    const [first, ...rest] = await selectPurchases(site.db)
      .where(sql<boolean>`purchases.id = any(${purchaseIds})`)
      .where(sql<boolean>`coalesce(octet_length(sealed_payload), 0) < ${MAX_BYTES_READ_AHEAD}`)
      .execute();
    if (!first) return purchases.examine;

    // A part's purchases are all from one supplier.
    const connection = await connectionOf(site.db, first);
    const byId = new Map([first, ...rest].map((purchase) => [purchase.id, purchase]));

    return (_site, _part, id) => {
      const purchase = byId.get(id);
      return purchase ? examinePurchase(site, connection, purchase) : purchases.examine(site, part, id);
    };
  },
};

async function examinePurchase(site: Site, connection: Connection, before: Purchase): Promise<Examination> {
  if (before.supplier_order_id === null) return withoutSupplierOrder(before);

  const result = await fetchSupplierOrder(site, {
    connection,
    id: before.supplier_order_id,
    quantity: before.quantity,
  });
  if (result.kind === 'later') return result;
  if (result.kind === 'refused' && result.code === 'order_not_found') {
    return { kind: 'compared', comparisons: [missing(before.status)], orderId: before.order_id };
  }
  if (result.kind !== 'ok') return { kind: 'failed', reason: result.reason };

  // A callback may have come since it was read.
  const ours = before.status === 'accepted' ? await loadPurchase(site.db, before.id) : before;
  return {
    kind: 'compared',
    comparisons: comparePurchase(site, ours, result.value),
    orderId: ours.order_id,
    heal: () => recordPoll(site, ours.line_no, ours.id, result.value, { wake: true }),
  };
}

function selectPurchases(db: Db) {
  return db
    .selectFrom('purchases')
    .innerJoin('procurements', 'procurements.id', 'purchases.procurement_id')
    .innerJoin('order_lines', 'order_lines.id', 'procurements.line_id')
    .selectAll('purchases')
    .select(['procurements.status as procurement_status', 'procurements.order_id', 'procurements.line_no'])
    .select(['sealed_payload', 'quantity']);
}

function loadPurchase(db: Db, id: number) {
  return selectPurchases(db).where('purchases.id', '=', id).executeTakeFirstOrThrow();
}

/** The protocol finds an order by our number only in the call that buys, so nothing is asked. */
function withoutSupplierOrder(ours: Purchase): Examination {
  const isBeingRetried = ours.status === 'unknown' && ours.procurement_status !== 'exception';
  const outcome = isBeingRetried
    ? unchecked('outcome', ours.status, { en: 'The purchase is still being tried.', zh: '该采购仍在尝试中。' })
    : compared('outcome', ours.status, null, ours.status !== 'unknown', {
        knownAs: { kinds: ['purchase_failed'], subject: ours.line_no },
        note: {
          en: 'The supplier never said whether it took the purchase, and cannot be asked without buying.',
          zh: '供应商从未答复是否受理，且无法在不下单的情况下查询。',
        },
      });
  return { kind: 'compared', comparisons: [outcome], orderId: ours.order_id };
}

function comparePurchase(site: Site, ours: Purchase, theirs: SupplierOrder): Comparison[] {
  const isLive = ours.status === 'accepted' || ours.status === 'delivered';
  const hasCharge = isLive || ours.amount !== null;

  return [
    found(ours.status),
    compareStatus(ours, theirs),
    ...(hasCharge ? [compareAmounts('amount', ours.amount, theirs.amount, { isHealable: ours.amount === null })] : []),
    ...(hasCharge && ours.currency ? [compareCurrencies(ours.currency, theirs.currency)] : []),
    ...compareRefund(ours, theirs),
    ...compareContent(site, ours, theirs),
  ];
}

const isUndone = ({ state }: SupplierOrder) => state === 'canceled' || state === 'refunded';

function compareStatus(ours: Purchase, theirs: SupplierOrder): Comparison {
  const status = (agrees: boolean, extras = {}) => compared('status', ours.status, theirs.status, agrees, extras);
  const unwanted = { knownAs: { kinds: ['unwanted_delivery'], subject: ours.number } };

  switch (ours.status) {
    case 'unknown':
    case 'accepted':
      return status(theirs.state === 'open', { isHealable: theirs.state !== 'unpaid' });
    case 'delivered':
      // An order that was undone after its delivery shows as a refund.
      return status(
        theirs.state === 'delivered' ||
          isUndone(theirs) ||
          theirs.lacksContent ||
          theirs.status === 'partially_refunded',
      );
    case 'written_off':
      return status(theirs.state !== 'delivered', unwanted);
    default:
      return status(isUndone(theirs) || (ours.status === 'refused' && theirs.state === 'unpaid'), unwanted);
  }
}

function compareRefund(ours: Purchase, theirs: SupplierOrder): Comparison[] {
  if (ours.amount === null || (ours.status === 'accepted' && isUndone(theirs))) return [];

  // Suppliers leave the field out when they have refunded nothing, and some always do.
  const refunded = isUndone(theirs) ? ours.amount : theirs.refundedAmount;
  if (refunded === null) {
    const isUntold = theirs.status === 'partially_refunded' || new Big(ours.refunded_amount).gt(0);
    return [compareAmounts('refund', ours.refunded_amount, isUntold ? null : '0')];
  }

  const isBookable = new Big(refunded).gt(ours.refunded_amount) && new Big(ours.refunded_amount).lt(ours.amount);
  const outside = !isBookable && newlyOutsideWallet(ours, theirs);
  if (outside) {
    const note = { en: 'It was refunded outside our wallet there.', zh: '该退款未退回我方在供应商处的钱包。' };
    return [compared('refund', ours.refunded_outside_wallet, outside, false, { isHealable: true, note })];
  }

  const knownAs = ours.status === 'written_off' ? undefined : { kinds: ['supplier_refund'], subject: ours.number };
  return [compareAmounts('refund', ours.refunded_amount, refunded, isBookable ? { isHealable: true, knownAs } : {})];
}

/** Only lengths are shown: even a hash would give a short card away. */
function compareContent({ vault }: Site, ours: Purchase, theirs: SupplierOrder): Comparison[] {
  const lengthOf = (text?: string) => (text === undefined ? 'none' : `${text.length} characters`);

  if (ours.status === 'accepted' && theirs.lacksContent) {
    const note = {
      en: 'The supplier says that it has delivered, but sends nothing.',
      zh: '供应商称已发货，但没有提供内容。',
    };
    return [compared('content', 'none', 'none', false, { note })];
  }
  if (ours.status !== 'delivered' || !ours.sealed_payload) return [];

  const delivered = vault.open(ours.sealed_payload);
  const shown = theirs.delivery?.payload;
  if (shown === undefined && !theirs.lacksContent) return [];

  const note = {
    en: 'The supplier now shows other goods than the buyer got.',
    zh: '供应商现在显示的内容与买家收到的不同。',
  };
  const knownAs = { kinds: [CORRECTION_CASE], subject: ours.number };
  return [
    compared('content', lengthOf(delivered), lengthOf(shown), delivered.trim() === shown?.trim(), { note, knownAs }),
  ];
}
