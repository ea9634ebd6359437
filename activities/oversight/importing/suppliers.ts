import Big from 'big.js';
import { refreshSchedules } from '../../platform/outbox/schedules.js';
import { refreshResoldProduct } from '../../trade/catalog/refresh.js';
import { resalePrice } from '../../trade/catalog/resale-price.js';
import { newConnection } from '../../trade/suppliers/connection-schemas.js';
import { ROUNDINGS } from '../../trade/suppliers/tables.js';
import { byId, continueIds, groupBy, insertRows, type NewRow } from './bulk.js';
import type { Catalog } from './catalog.js';
import type { Move } from './move.js';
import { SMALLEST_PRICE } from './skus.js';
import { openOldSecret } from './source/secrets.js';
import type { Old } from './source/tables.js';

const DEFAULT_RETRY_INTERVALS = [30, 60, 300];

export interface Suppliers {
  /** By the id of each connection that came over. */
  exchangeRates: Map<number, string>;
  /** What the old shop bought a SKU as, even if it has since removed the mapping. */
  sourceOf(connectionId: number, skuId: number): Old<'sku_mappings'> | undefined;
}

export async function importSuppliers(move: Move, catalog: Catalog): Promise<Suppliers> {
  const { shop, trx, site } = move;
  const oldConnections = byId(await shop.all('site_connections'));
  const connections = byId([...oldConnections.values()].map((old) => connectionRow(move, old)));
  const skus = byId(await trx.selectFrom('skus').select(['id', 'price']).where('supply', '=', 'supplier').execute());
  const skuMappings = await shop.all('sku_mappings', { withDeleted: true });
  const skuMappingsOf = groupBy(skuMappings, (each) => each.product_mapping_id);

  const everMapped = new Map<string, Old<'sku_mappings'>>();
  const mappings = new Map<string, NewRow<'mappings'>>();
  const sources = new Map<string, NewRow<'sku_sources'>>();
  const following: number[] = [];

  for (const mapping of await shop.all('product_mappings', { withDeleted: true })) {
    const { connection_id, local_product_id: product_id, upstream_product_id: supplier_product_id } = mapping;
    const mapped = skuMappingsOf.get(mapping.id) ?? [];
    for (const each of mapped) everMapped.set(`${connection_id}:${each.local_sku_id}`, each);

    const connection = connections.get(connection_id);
    const isResold = catalog.products.get(product_id)?.isResold && !catalog.retired.productIds.has(product_id);
    if (!connection || !isResold || mapping.deleted_at) continue;

    // With no digests, every text counts as the operator's own, so no sync overwrites one.
    const known_sku_ids = mapped.map((each) => each.upstream_sku_id);
    const key = `${connection_id}:${supplier_product_id}`;
    if (!mappings.has(key))
      mappings.set(key, { connection_id, supplier_product_id, product_id, digests: {}, known_sku_ids });

    for (const each of mapped) {
      const sku = skus.get(each.local_sku_id);
      if (!sku || each.deleted_at) continue;
      sources.set(`${sku.id}:${connection_id}:${each.upstream_sku_id}`, sourceRow(mapping, each));

      const isSynced = oldConnections.get(connection_id)?.auto_sync_price;
      const derived = resalePrice(each.upstream_price, connection, site.config.currency);
      if (isSynced && derived?.price === sku.price) following.push(sku.id);
    }
  }

  await insertRows(trx, 'connections', [...connections.values()]);
  await insertRows(trx, 'mappings', [...mappings.values()]);
  await insertRows(trx, 'sku_sources', [...sources.values()]);
  await continueIds(trx, 'connections', await shop.lastId('site_connections'));
  await continueIds(trx, 'sku_sources', await shop.lastId('sku_mappings'));
  await trx
    .updateTable('skus')
    .set({ is_price_pinned: false })
    .where(({ eb, fn, val }) => eb('id', '=', fn.any(val(following))))
    .execute();
  if (connections.size > 0) await refreshSchedules(trx);

  return {
    exchangeRates: new Map([...connections].map(([id, { exchange_rate }]) => [id, exchange_rate])),
    sourceOf: (connectionId, skuId) => everMapped.get(`${connectionId}:${skuId}`),
  };
}

/** Gives resold goods their stock and cost. Open orders count against the stock, so this comes after them. */
export async function refreshResoldGoods({ trx, site, notes }: Move, catalog: Catalog): Promise<void> {
  for (const [id, { isResold }] of catalog.products) {
    if (isResold) await refreshResoldProduct(trx, site.config.currency, id);
  }

  const unsupplied = await trx
    .selectFrom('skus')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .select(['slug', 'sku_code'])
    .where((sku) => sku.and({ 'skus.is_delisted': true, 'skus.is_active': true, 'products.is_active': true }))
    .execute();
  for (const { slug, sku_code } of unsupplied) notes.add('unsupplied_sku', { name: `${slug} (${sku_code})` });
}

function connectionRow({ shop, site, notes, now }: Move, old: Old<'site_connections'>) {
  const secret = openOldSecret(shop.config.secretKey, old.api_secret);
  if (secret === undefined) notes.add('connection_secret', { name: old.name });

  const { site_url, retry_intervals } = newConnection.shape;
  const hasMarkup = new Big(old.price_markup_percent).gt(0);
  const status = (['active', 'pending'] as const).find((each) => each === old.status);

  return {
    id: old.id,
    name: old.name,
    site_url: site_url.safeParse(old.base_url).data ?? old.base_url,
    api_key: old.api_key,
    sealed_api_secret: site.vault.seal(secret ?? ''),
    callback_url: old.callback_url,
    max_retries: Math.max(0, old.retry_max),
    retry_intervals: retry_intervals.safeParse(old.retry_intervals).data ?? DEFAULT_RETRY_INTERVALS,
    status: (secret && status) || 'disabled',
    currency: null,
    exchange_rate: new Big(old.exchange_rate).gt(0) ? old.exchange_rate : '1',
    markup_percent: hasMarkup ? old.price_markup_percent : '0',
    markup_fixed: '0.00',
    // Dujiao-Next rounds only a price that it has marked up.
    rounding: ROUNDINGS.find((mode) => hasMarkup && mode === old.price_rounding_mode) ?? 'none',
    created_at: old.created_at ?? now,
  } satisfies NewRow<'connections'>;
}

function sourceRow(mapping: Old<'product_mappings'>, old: Old<'sku_mappings'>): NewRow<'sku_sources'> {
  const isPriced = new Big(old.upstream_price).gt(0);
  return {
    id: old.id,
    sku_id: old.local_sku_id,
    connection_id: mapping.connection_id,
    supplier_product_id: mapping.upstream_product_id,
    supplier_sku_id: old.upstream_sku_id,
    is_enabled: mapping.is_active,
    is_listed: isPriced && old.upstream_is_active && !['inactive', 'deleted'].includes(mapping.upstream_status),
    price: isPriced ? old.upstream_price : SMALLEST_PRICE,
    stock: old.upstream_stock < 0 ? null : old.upstream_stock,
  };
}
