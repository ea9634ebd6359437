import type { Goods, Seeded, SeededSite } from './folder.js';
import { addBuyer } from './seed-buyers.js';
import { seedShop } from './seed-shop.js';
import { addStock, type CreatedProduct, goodsOf } from './seed-stock.js';
import type { DemoSite } from './sites.js';

/** More than any product costs after every site's markup. */
const PRICE_CEILING = 50;
const FUNDED_MANUAL_ORDERS = 10_000;

/** Stocks the last site, then has each site before it resell the next. */
export async function seedChain(sites: DemoSite[], cards: number): Promise<Seeded> {
  const funds = `${(cards + FUNDED_MANUAL_ORDERS) * PRICE_CEILING}.00`;
  const seeded: SeededSite[] = [];
  let supplier: Supplier | undefined;

  for (const site of sites.toReversed()) {
    await site.admin.put('/settings/general', { site_name: `Site ${site.letter}` });
    // One card more than was asked for, which the demo's own order takes.
    const goods = supplier ? await resell(site, supplier, funds) : await addStock(site, cards + 1);
    seeded.unshift({ ...goods, buyer: await addBuyer(site, 'Script', funds) });
    supplier = { site, ...goods };
  }

  if (!supplier) throw new Error('The demo needs at least one site');
  await seedShop(supplier.site);
  return { sites: seeded, shopper: await addBuyer(supplier.site, 'Shopper', '100.00') };
}

interface Supplier {
  site: DemoSite;
  auto: Goods;
  manual: Goods;
}

async function resell({ admin, letter }: DemoSite, supplier: Supplier, funds: string) {
  const connection = await admin.post('/connections', {
    name: `Site ${supplier.site.letter}`,
    site_url: supplier.site.url,
    ...(await addBuyer(supplier.site, `Site ${letter}`, funds)),
    requests_per_minute: 0,
    markup_percent: '10',
  });
  await admin.post(`/connections/${connection.id}/ping`);

  async function map({ product_id }: Goods): Promise<Goods> {
    const mapping = { supplier_product_id: product_id, mirror_categories: true };
    return goodsOf(await admin.post<CreatedProduct>(`/connections/${connection.id}/mappings`, mapping));
  }
  return { connection_id: connection.id, manual: await map(supplier.manual), auto: await map(supplier.auto) };
}

/** For a run on other ports than the last. */
export async function pointAtSuppliers(sites: DemoSite[], seeded: Seeded): Promise<void> {
  for (const [index, { admin }] of sites.entries()) {
    const supplier = sites[index + 1];
    if (supplier) await admin.patch(`/connections/${seeded.sites[index]?.connection_id}`, { site_url: supplier.url });
  }
}

/** Brings each reseller's stock up to date, from the far end, since each copies the next. */
export async function syncStock(sites: DemoSite[], seeded: Seeded): Promise<void> {
  for (const [index, { admin }] of [...sites.entries()].reverse()) {
    const productId = seeded.sites[index]?.auto.product_id;
    const { items } = await admin.get<{ items: { id: number }[] }>(`/mappings?product_id=${productId}`);
    for (const { id } of items) await admin.post(`/mappings/${id}/sync`);
  }
}
