import { useEffect } from 'react';
import { useLocationProperty } from 'wouter/use-browser-location';
import { api } from '../api.js';
import { rememberedToken, rememberIfGuest } from './guest-orders.js';
import type { Order } from './order-row.js';

function whenToAskAgain({ state: { data: order } }: { state: { data?: Order } }): number | false {
  if (!order) return false;
  // A late payment can bring an expired order back.
  if (!order.paid_at) return order.can_pay ? 2000 : 15_000;

  const awaited = order.lines.filter((line) => line.status === 'fulfilling');
  if (awaited.length === 0) return false;
  return awaited.some((line) => line.fulfillment_type === 'auto') ? 1000 : 4000;
}

/** An order, kept fresh. A gateway sends the buyer back without the link's token, so the browser's own copy serves too. */
export function useOrder(order_no: string) {
  const linked = useLocationProperty(() => /^#(\w+)/.exec(location.hash)?.[1] ?? '');
  const token = rememberedToken(order_no) ?? (linked || undefined);
  const access = { params: { order_no }, headers: { 'Order-Token': token ?? '' } };
  const query = api.useRead('GET /orders/:order_no', access, { refetchInterval: whenToAskAgain });

  useEffect(() => {
    if (query.data) rememberIfGuest(query.data);
  }, [query.data]);
  return { query, token, access };
}
