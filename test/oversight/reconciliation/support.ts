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

/** A shop that resells from a fake supplier, which charges its wallet for each order and never calls back. */
export async function startReseller(options = {}) {
  const shop = await startSite(options);
  const supplier = await resellFromFake(shop);
  onTestFinished(() => Promise.all([shop.stop(), supplier.close()]));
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
