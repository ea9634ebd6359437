import { groupBy } from '../bulk.js';
import { IS_PARENT, idIn, type OldShop } from '../source/old-shop.js';
import type { Old } from '../source/tables.js';

/** A child order, or a parent that has items of its own. */
export interface Part {
  order: Old<'orders'>;
  items: Old<'order_items'>[];
  fulfillment: Old<'fulfillments'> | undefined;
  cards: Old<'card_secrets'>[];
  purchase: Old<'procurement_orders'> | undefined;
}

/** One checkout, with everything that the old shop knows of it. */
export interface OldOrder {
  parent: Old<'orders'>;
  parts: Part[];
  /** Of the parent and of its children, oldest first. */
  refunds: Old<'order_refund_records'>[];
  /** Only for an order that is unpaid, or canceled in whole or part. */
  statement: Old<'wallet_transactions'>[];
  peerRequest: Old<'downstream_order_refs'> | undefined;
}

export async function* readOrders(shop: OldShop): AsyncGenerator<OldOrder[]> {
  for await (const parents of shop.pages('orders', { where: IS_PARENT })) {
    const parentIds = parents.map(({ id }) => id);
    const children = await shop.all('orders', { where: idIn('parent_id', parentIds) });
    const where = idIn('order_id', [...parentIds, ...children.map(({ id }) => id)]);
    const unsettled = [...parents, ...children].filter(({ status }) =>
      ['pending_payment', 'canceled'].includes(status),
    );
    const ofUnsettled = idIn(
      'order_id',
      unsettled.map((order) => order.parent_id || order.id),
    );

    const byOrder = <Row extends { order_id: number }>(rows: Row[]) => groupBy(rows, (row) => row.order_id);
    const childrenOf = groupBy(children, (child) => child.parent_id);
    const items = byOrder(await shop.all('order_items', { where }));
    const fulfillments = byOrder(await shop.all('fulfillments', { where }));
    const refunds = byOrder(await shop.all('order_refund_records', { where }));
    const requests = byOrder(await shop.all('downstream_order_refs', { where }));
    const statements = byOrder(await shop.all('wallet_transactions', { where: ofUnsettled }));
    // Deleting a card does not undo its sale, nor deleting a purchase what the supplier was sent.
    const cards = byOrder(await shop.all('card_secrets', { where, withDeleted: true }));
    const purchases = groupBy(
      await shop.all('procurement_orders', { where: `local_${where}`, withDeleted: true }),
      (purchase) => purchase.local_order_id,
    );

    const partOf = (order: Old<'orders'>): Part => ({
      order,
      items: items.get(order.id)?.filter(({ quantity }) => quantity > 0) ?? [],
      fulfillment: fulfillments.get(order.id)?.findLast(({ status }) => status === 'delivered'),
      cards: cards.get(order.id) ?? [],
      purchase: purchases.get(order.id)?.at(-1),
    });

    yield parents.map((parent) => {
      const own = childrenOf.get(parent.id) ?? [];
      const parts = own.map(partOf).filter((part) => part.items.length > 0);
      return {
        parent,
        parts: parts.length > 0 ? parts : [partOf(parent)],
        refunds: [parent, ...own].flatMap(({ id }) => refunds.get(id) ?? []).sort((one, other) => one.id - other.id),
        statement: statements.get(parent.id) ?? [],
        peerRequest: requests.get(parent.id)?.[0],
      };
    });
  }
}

/**
 * The orders that share a peer's number with another, and are not the one that a repeat should find. That is the first
 * which stands paid, or failing that the first.
 */
export async function readShadowedOrders(shop: OldShop): Promise<Set<number>> {
  const isLive = shop.has('orders', 'deleted_at') ? 'o.deleted_at is null' : '1 = 1';
  const rows = await shop.database.select(
    ['id'],
    `from (
      select o.id, row_number() over (
        partition by o.user_id, r.downstream_order_no
        order by o.status in ('pending_payment', 'canceled'), o.id
      ) as place
      from downstream_order_refs r join orders o on o.id = r.order_id
      where ${isLive} and r.downstream_order_no <> ''
    ) ranked where place > 1`,
  );
  return new Set(rows.flat().map(Number));
}
