import { stored } from '../stored.js';

const MAX_REMEMBERED = 100;

export interface GuestOrder {
  order_no: string;
  token: string;
  amount: string;
  created_at: string;
  lines: { title: Record<string, string>; quantity: number }[];
}

/** A guest has no account, so this browser keeps the way back to each order. */
export const guestOrders = stored<GuestOrder[]>('local', 'guest-orders', []);

export function rememberIfGuest(
  order: Omit<GuestOrder, 'token'> & { token: string | null; guest_credit: string | null },
) {
  const { order_no, token, amount, created_at } = order;
  if (order.guest_credit === null || !token || rememberedToken(order_no)) return;

  const lines = order.lines.map(({ title, quantity }) => ({ title, quantity }));
  guestOrders.set([{ order_no, token, amount, created_at, lines }, ...guestOrders.get()].slice(0, MAX_REMEMBERED));
}

export const rememberedToken = (orderNo: string) => guestOrders.get().find((one) => one.order_no === orderNo)?.token;

export const orderPath = (orderNo: string, token?: string | null) => `/orders/${orderNo}${token ? `#${token}` : ''}`;
