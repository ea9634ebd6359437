import { sql } from 'kysely';
import { expect, onTestFinished } from 'vitest';
import { resellFromFake } from '../../support/fake-supplier.js';
import { addPeer } from '../../support/peer.js';
import { procurementWhen } from '../../support/procurement.js';
import { eventually, startSite } from '../../support/site.js';

export function untilFinished(shop, { id }) {
  return eventually(async () => {
    const run = await shop.admin.get(`/reconciliations/${id}`);
    expect(run.status).toBe('completed');
    return { ...run, findings: (await shop.admin.get(`/reconciliations/${id}/findings?limit=200`)).items.reverse() };
  }, 100_000);
}

export async function reconcile(shop, request = {}) {
  return untilFinished(shop, await shop.admin.post('/reconciliations', request));
}

/** A run's findings of one outcome, as sorted `[reference, aspect, ours, theirs]`. */
export function valuesOf(run, wanted = 'discrepancy') {
  return run.findings
    .filter(({ outcome }) => outcome === wanted)
    .map(({ reference, aspect, ours, theirs }) => [reference, aspect, ours, theirs])
    .sort();
}

export async function casesOf(shop, query = 'status=open') {
  return (await shop.admin.get(`/cases?limit=200&${query}`)).items;
}

/** Makes a record that a run puts back in its queue due at once, since a supplier's records need no time to heal. */
export function skipWaitsBetweenLooks(shop) {
  return sql`
    create function due_at_once() returns trigger language plpgsql as $$ begin new.due_at := now(); return new; end $$;
    create trigger due_at_once before update on reconciliation_queue for each row execute function due_at_once()
  `.execute(shop.db);
}

export async function startReseller({ connection = {}, ...options } = {}) {
  const shop = await startSite(options);
  onTestFinished(() => shop.stop());
  return resellOn(shop, connection);
}

/** Has `shop` resell from a fake supplier, which charges its wallet for each order and never calls back. */
export async function resellOn(shop, connection = {}) {
  const supplier = await resellFromFake(shop, connection);
  onTestFinished(() => supplier.close());
  const peer = await addPeer(shop);

  async function buy({ delivered = true } = {}) {
    supplier.on.create = (request) => {
      const theirs = supplier.take(request);
      supplier.balance = (supplier.balance - theirs.amount).toFixed(2);
      if (delivered) supplier.deliver(theirs);
      return { body: supplier.viewOf(theirs) };
    };
    const order = await peer.buy(supplier.skuId);
    const { line_no, purchases } = await procurementWhen(shop, order, delivered ? 'delivered' : 'accepted');
    return { order, line_no, number: purchases[0].number, theirs: supplier.orders.at(-1) };
  }

  return { shop, supplier, peer, buy };
}
