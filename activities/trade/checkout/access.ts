import { notFound } from '../../platform/common/errors.js';
import { sameSecret } from '../../platform/common/ids.js';
import type { Site } from '../../platform/site.js';
import type { Order } from '../orders/tables.js';

export interface OpenedOrder extends Order {
  is_guest: boolean;
  /** A member's link shows the order but does not reach the wallet. A guest has only the link. */
  may_use_wallet: boolean;
}

export interface OrderClaim {
  memberId: number | undefined;
  token: string;
}

/** The order, for its owner or whoever has its link. To anyone else it does not exist. */
export async function openOrder(site: Site, orderNo: string, { memberId, token }: OrderClaim): Promise<OpenedOrder> {
  const found = await site.db
    .selectFrom('orders')
    .innerJoin('buyers', 'buyers.id', 'orders.buyer_id')
    .leftJoin('checkouts', 'checkouts.order_id', 'orders.id')
    .selectAll('orders')
    .select(['buyers.kind', 'sealed_link_token'])
    .where('order_no', '=', orderNo)
    .executeTakeFirst();
  if (!found) throw notFound('The order');

  const { kind, sealed_link_token, ...order } = found;
  const isOwner = order.buyer_id === memberId;
  const hasLink = sealed_link_token !== null && sameSecret(token, site.vault.open(sealed_link_token));
  if (!isOwner && !hasLink) throw notFound('The order');

  return { ...order, is_guest: kind === 'guest', may_use_wallet: isOwner || kind === 'guest' };
}

/** The token is in the fragment, which browsers send to no server and so to no log. */
export function orderLink(site: Site, orderNo: string, token: string): string {
  return `${site.config.publicUrl}/orders/${orderNo}#${token}`;
}
