import { listBuyers } from '../buyers/accounts.js';
import { listCredentials } from '../buyers/credentials.js';
import { listProducts, productFilter } from '../catalog/admin-view.js';
import type { PageQuery } from '../db/paging.js';
import { listOrders } from '../orders/lists.js';
import { listPayments } from '../payments/lists.js';
import { listPayouts } from '../payouts/lists.js';
import type { Site } from '../site.js';

/** Only a card or a peer's order number is longer. */
const LONGEST_NAME = 100;

const limit = 10;

/** A page of the orders that have this reference, and the first few of whatever else it names. */
export async function searchEverything(site: Site, reference: string, page: PageQuery) {
  const orders = await listOrders(site, { ...page, q: reference });
  return { ...orders, others: reference.length > LONGEST_NAME ? null : await othersNamed(site, reference) };
}

async function othersNamed({ db }: Site, name: string) {
  return {
    payments: (await listPayments(db, { q: name, limit })).items,
    payouts: (await listPayouts(db, { reference: name, limit })).items,
    buyers: (await listBuyers(db, { search: name, kind: 'member', limit })).items,
    credentials: (await listCredentials(db, { api_key: name, limit })).items,
    products: (await listProducts(db, productFilter.parse({ search: name, limit }))).items,
  };
}
