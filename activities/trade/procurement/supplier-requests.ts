import { z } from 'zod';
import type { Site } from '../../platform/site.js';
import { bookTurn } from '../suppliers/pacing.js';
import { callSupplier, type SupplierResult } from '../suppliers/supplier-call.js';
import type { Connection } from '../suppliers/tables.js';
import { type SupplierOrder, supplierOrder } from './supplier-order.js';

const MIB = 1024 * 1024;

/** A card of the greatest length, in characters of three bytes. */
const BYTES_PER_UNIT = 32 * 1024;

/** Two of these follow a purchase's own request, and all three must fit in one step's minute. */
const FOLLOW_UP_TIMEOUT_MS = 8000;

/** One of our orders at a supplier. */
export interface OrderAtSupplier {
  connection: Connection;
  id: number;
  quantity: number;
}

interface CallOptions {
  hasTurn?: boolean;
  timeoutMs?: number;
}

/** A reply that we refuse to read is goods that we have paid for, so the cap grows with the order. */
export function maxReplyBytesFor(quantity: number): number {
  return Math.min(16 * MIB + quantity * BYTES_PER_UNIT, 128 * MIB);
}

/** Reads the order, and changes nothing on either side. */
export async function fetchSupplierOrder(
  site: Site,
  { connection, id, quantity }: OrderAtSupplier,
  options: CallOptions = {},
): Promise<SupplierResult<SupplierOrder>> {
  const result = await callSupplier(site, connection, {
    method: 'GET',
    path: `/orders/${id}`,
    reply: supplierOrder,
    maxBytes: maxReplyBytesFor(quantity),
    // Large deliveries take long to come.
    timeoutMs: quantity > 100 ? 40_000 : undefined,
    ...options,
  });
  const isAnotherOrder = result.kind === 'ok' && result.value.id !== id;
  return isAnotherOrder ? { kind: 'unknown', reason: 'the reply is about another order' } : result;
}

/** `ok` only if the supplier says that the order is now canceled. The caller has booked a turn. */
export async function cancelSupplierOrder(
  site: Site,
  { connection, id }: OrderAtSupplier,
  timeoutMs?: number,
): Promise<SupplierResult<SupplierOrder>> {
  const reply = z.object({ status: z.string().nullish() });
  const path = `/orders/${id}/cancel`;
  const result = await callSupplier(site, connection, { method: 'POST', path, reply, hasTurn: true, timeoutMs });
  if (result.kind !== 'ok') return result;

  const order = supplierOrder.parse({ order_id: String(id), status: result.value.status ?? 'canceled' });
  return order.state === 'canceled'
    ? { kind: 'ok', value: order }
    : { kind: 'unknown', reason: `it agreed, but says that the order is ${order.status}` };
}

/**
 * Has an unpaid order canceled, so that it can never be charged, and returns it as it then stands: it may also have
 * expired, or been paid after all. These rare calls count against the pace, but do not wait for it.
 */
export async function closeUnpaidOrder(site: Site, order: OrderAtSupplier): Promise<SupplierOrder | undefined> {
  await bookTurn(site.db, order.connection);
  const canceled = await cancelSupplierOrder(site, order, FOLLOW_UP_TIMEOUT_MS);
  if (canceled.kind === 'ok') return canceled.value;
  if (canceled.kind === 'later') return undefined;

  await bookTurn(site.db, order.connection);
  const current = await fetchSupplierOrder(site, order, { hasTurn: true, timeoutMs: FOLLOW_UP_TIMEOUT_MS });
  return current.kind === 'ok' ? current.value : undefined;
}
