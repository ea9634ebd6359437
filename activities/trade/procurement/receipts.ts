import { z } from 'zod';
import { messageOf } from '../../platform/common/errors.js';
import { MAX_RECEIPTS } from '../../platform/protocol/reply.js';
import type { Site } from '../../platform/site.js';
import { callSupplier } from '../suppliers/supplier-call.js';
import type { Connection } from '../suppliers/tables.js';

/** Well within the five seconds for which a supplier holds its callback back. */
const GATHER_MS = 1000;
const TIMEOUT_MS = 3000;

/** The supplier's order ids, by connection. */
const gatheredBySite = new WeakMap<Site, Map<number, number[]>>();

/**
 * Confirms goods that are committed here. A second's receipts go in one request. Nothing waits for it, and a crash
 * may lose it: without a receipt, the supplier calls back.
 */
export function sendReceiptSoon(site: Site, connection: Connection, supplierOrderId: number): void {
  const gathered = gatheredBySite.get(site) ?? new Map<number, number[]>();
  gatheredBySite.set(site, gathered);

  const others = gathered.get(connection.id);
  if (others && others.length < MAX_RECEIPTS) return void others.push(supplierOrderId);

  const also: number[] = [];
  gathered.set(connection.id, also);
  setTimeout(() => {
    if (gathered.get(connection.id) === also) gathered.delete(connection.id);

    callSupplier(site, connection, {
      method: 'POST',
      path: `/orders/${supplierOrderId}/receipt`,
      body: { also },
      reply: z.unknown(),
      timeoutMs: TIMEOUT_MS,
      isExpress: true,
    }).catch((error) => site.log.debug({ reason: messageOf(error) }, 'a receipt was not sent'));
  }, GATHER_MS).unref();
}
