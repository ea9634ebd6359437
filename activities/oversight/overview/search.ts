import { listPayments } from '../../money/payments/lists.js';
import { listPayouts } from '../../money/payouts/lists.js';
import { listBuyers } from '../../people/buyers/accounts.js';
import { listCredentials } from '../../people/buyers/credentials.js';
import type { PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { findCard } from '../../trade/cards/cards.js';
import { listProducts, productFilter } from '../../trade/catalog/admin-view.js';
import { listOrders } from '../../trade/orders/lists.js';

/** Only a card or a peer's order number is longer. */
const LONGEST_NAME = 100;

const limit = 10;

/** A page of the orders that have this reference, and the first few of whatever else it names. */
export async function searchEverything(site: Site, reference: string, page: PageQuery) {
  const orders = await listOrders(site, { ...page, q: reference });
  const cards = (await findCard(site, reference, { limit })).items;
  const canNameOthers = reference.length <= LONGEST_NAME || cards.length > 0;
  return { ...orders, others: canNameOthers ? { ...(await othersNamed(site, reference)), cards } : null };
}

async function othersNamed({ db }: Site, name: string) {
  if (name.length > LONGEST_NAME) return { payments: [], payouts: [], buyers: [], credentials: [], products: [] };
  return {
    payments: (await listPayments(db, { q: name, limit })).items,
    payouts: (await listPayouts(db, { reference: name, limit })).items,
    buyers: (await listBuyers(db, { search: name, kind: 'member', limit })).items,
    credentials: (await listCredentials(db, { api_key: name, limit })).items,
    products: (await listProducts(db, productFilter.parse({ search: name, limit }))).items,
  };
}
