import Big from 'big.js';
import { sql } from 'kysely';
import { closeCases, openCase } from '../../platform/cases/cases.js';
import { toMoney } from '../../platform/common/money.js';
import { defineFacts } from '../../platform/common/wording.js';
import { inTransaction, type Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { sellsAtLoss } from './pricing.js';
import { type ResalePrice, resalePrice } from './resale-price.js';

const LOSS_CASE = 'selling_at_loss';

const facts = defineFacts('resale', {
  no_loss: () => ['The SKU is no longer offered below its cost', '该规格已不再亏本销售'],
});

type Sku = Awaited<ReturnType<typeof lockResoldSkus>>[number];
type Offer = ResalePrice & { stock: number | null };

/**
 * Makes a product's resold SKUs true to their sources: stock, cost, price unless it is pinned, listing and the loss
 * case. Call it in the transaction that changes any of those. It writes only what differs.
 */
export async function refreshResoldProduct(trx: Trx, siteCurrency: string, productId: number): Promise<void> {
  const product = await trx
    .selectFrom('products')
    .select(['title', 'is_active', 'is_delisted'])
    .where('id', '=', productId)
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow();

  // Sales wait on these locks, so the counts that follow miss none.
  const skus = await lockResoldSkus(trx, productId);
  if (skus.length === 0) return;
  const sources = await usableSources(trx, productId);
  const standings = await standingsOf(trx, productId);

  // Own SKUs, which have a standing but are not resold, keep a product listed.
  let isListed = standings.length > skus.length;
  for (const sku of skus) {
    const standing = standings.find(({ id }) => id === sku.id);
    const offers = sources
      .filter((source) => source.sku_id === sku.id)
      .flatMap((source) => {
        const resale = resalePrice(source.price, source, siteCurrency);
        const left = source.stock === null ? null : Math.max(0, source.stock - source.bought);
        return resale ? { ...resale, stock: source.is_paused ? 0 : left } : [];
      });

    const next = stateFrom(sku, offers, standing?.taken ?? 0);
    const isChanged =
      next.price !== sku.price ||
      next.cost !== sku.cost ||
      next.stock !== sku.stock ||
      next.is_delisted !== sku.is_delisted;
    isListed ||= !next.is_delisted;
    if (isChanged) await trx.updateTable('skus').set(next).where('id', '=', sku.id).execute();

    if (product.is_active && sku.is_active && sellsAtLoss(next, next.price)) {
      if (isChanged || !standing?.has_loss_case) await openLossCase(trx, productId, product.title, { ...sku, ...next });
    } else if (standing?.has_loss_case) {
      await closeCases(trx, [LOSS_CASE], String(sku.id), facts.no_loss());
    }
  }

  if (product.is_delisted === isListed) {
    await trx.updateTable('products').set({ is_delisted: !isListed }).where('id', '=', productId).execute();
  }
}

/** One product at a time, so that no sale waits for the whole catalogue. */
export async function refreshGoodsOf(site: Site, connectionId: number): Promise<void> {
  const products = await site.db
    .selectFrom('sku_sources')
    .innerJoin('skus', 'skus.id', 'sku_sources.sku_id')
    .select('product_id')
    .distinct()
    .where('connection_id', '=', connectionId)
    .execute();

  for (const { product_id } of products) {
    await inTransaction(site.db, (trx) => refreshResoldProduct(trx, site.config.currency, product_id));
  }
}

/** The price follows the source that a purchase would go to first. */
function stateFrom(sku: Sku, offers: Offer[], taken: number) {
  const stocked = offers.filter(({ stock }) => stock !== 0);
  const candidates = stocked.length > 0 ? stocked : offers;
  const [cheapest] = candidates.toSorted((one, other) => new Big(one.cost).cmp(other.cost));
  const first = sku.source_order === 'cheapest' ? cheapest : candidates[0];
  const largest = Math.max(0, ...offers.map(({ stock }) => stock ?? Number.POSITIVE_INFINITY));

  return {
    price: first && !sku.is_price_pinned ? first.price : sku.price,
    cost: cheapest?.cost ?? null,
    stock: Number.isFinite(largest) ? Math.max(0, largest - taken) : null,
    is_delisted: offers.length === 0,
  };
}

function lockResoldSkus(trx: Trx, productId: number) {
  return trx
    .selectFrom('skus')
    .select(['id', 'sku_code', 'price', 'is_price_pinned', 'cost', 'stock', 'source_order', 'is_active', 'is_delisted'])
    .where('product_id', '=', productId)
    .where('supply', '=', 'supplier')
    .orderBy('id')
    .forNoKeyUpdate()
    .execute();
}

/** `bought` is what we have bought there since the supplier gave its figure. */
function usableSources(trx: Trx, productId: number) {
  const bought = sql<number>`(
    select coalesce(sum(l.quantity), 0) from purchases p
    join procurements r on r.id = p.procurement_id join order_lines l on l.id = r.line_id
    where p.source_id = s.id and p.accepted_at > s.synced_at and p.status <> 'canceled')`;

  return trx
    .selectFrom('sku_sources as s')
    .innerJoin('skus', 'skus.id', 's.sku_id')
    .innerJoin('connections as c', 'c.id', 's.connection_id')
    .select(['s.sku_id', 's.price', 's.stock', bought.as('bought')])
    .select(sql<boolean>`s.is_stale and c.stale_after_minutes > 0`.as('is_paused'))
    .select(['c.currency', 'c.exchange_rate', 'c.markup_percent', 'c.markup_fixed', 'c.rounding'])
    .where('skus.product_id', '=', productId)
    .where(sql<boolean>`s.is_enabled and s.is_listed and c.status <> 'disabled'`)
    .orderBy('s.position')
    .orderBy('s.id')
    .execute();
}

/** `taken` is what our buyers hold or have paid for, and no supplier has accepted yet. */
function standingsOf(trx: Trx, productId: number) {
  const taken = sql<number>`(
    select coalesce(sum(l.quantity), 0) from order_lines l
    where l.sku_id = skus.id and l.supply = 'supplier' and l.status in ('pending_payment', 'fulfilling')
      and not exists (
        select from procurements r join purchases p on p.procurement_id = r.id
        where r.line_id = l.id and p.status = 'accepted'))`;
  const hasLossCase = sql<boolean>`exists (
    select from cases where kind = ${LOSS_CASE} and subject = skus.id::text and status = 'open')`;

  return trx
    .selectFrom('skus')
    .select(['id', taken.as('taken'), hasLossCase.as('has_loss_case')])
    .where('product_id', '=', productId)
    .execute();
}

async function openLossCase(trx: Trx, productId: number, title: Record<string, string>, sku: Sku): Promise<void> {
  const name = `${title['zh-CN'] ?? Object.values(title)[0]} (${sku.sku_code})`;
  const cost = toMoney(new Big(sku.cost ?? 0).round(2, Big.roundUp));

  await openCase(trx, {
    kind: LOSS_CASE,
    subject: String(sku.id),
    reason: {
      en: `${name} now costs ${cost} and is priced at ${sku.price}, so nobody can buy it. Raise or unpin its price.`,
      zh: `${name} 的成本已涨至 ${cost}，高于售价 ${sku.price}，现已暂停销售。请提高售价或取消固定价格。`,
    },
    details: { product_id: productId, sku_id: sku.id, price: sku.price, cost },
    actions: [{ name: 'unpin_price', path: `/skus/${sku.id}/unpin-price` }],
  });
}
