import { sql } from 'kysely';
import { both, type Wording } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import type { Site } from '../../platform/site.js';
import { resalePrice } from '../catalog/resale-price.js';
import { MAX_SKUS } from '../catalog/skus.js';
import type { Sighting } from './follow.js';
import { labelOf } from './labels.js';
import type { SupplierSku } from './reader.js';
import type { Connection, Mapping } from './tables.js';
import { digestOf } from './texts.js';

/** Gives a mapped product the SKUs that it has never had. Returns what was wrong. */
export async function addNewSkus(site: Site, trx: Trx, sighting: Sighting, mapping: Mapping, offered: SupplierSku[]) {
  const { connection, supplierProductId, askedAt } = sighting;
  const known = [...mapping.known_sku_ids];
  const problems: Wording[] = [];

  for (const sku of offered) {
    if (sku.price === null || known.includes(sku.id)) continue;

    const resale = resalePrice(sku.price, connection, site.config.currency);
    const skuId = resale && (await localSkuFor(trx, mapping, connection, sku, resale.price));
    if (!skuId) {
      problems.push(
        resale
          ? both(`a product may have only ${MAX_SKUS} SKUs`, `一个商品最多只能有 ${MAX_SKUS} 个规格`)
          : both(`SKU ${sku.id} cannot be priced`, `无法为供应商的规格 ${sku.id} 定价`),
      );
      continue;
    }

    await trx
      .insertInto('sku_sources')
      .values({
        sku_id: skuId,
        connection_id: connection.id,
        supplier_product_id: supplierProductId,
        supplier_sku_id: sku.id,
        price: sku.price,
        stock: sku.stock,
        label: JSON.stringify(labelOf(connection, sku)),
        synced_at: askedAt,
      })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    known.push(sku.id);
  }

  if (known.length > mapping.known_sku_ids.length) {
    await trx
      .updateTable('mappings')
      .set({ known_sku_ids: JSON.stringify(known) })
      .where('id', '=', mapping.id)
      .execute();
  }
  return problems;
}

/** A SKU that the supplier made again, with a new id and the same code and specification, keeps its place here. */
async function localSkuFor(trx: Trx, mapping: Mapping, connection: Connection, sku: SupplierSku, price: string) {
  const hasLostSource = sql<boolean>`(
    select coalesce(every(not is_listed), false) from sku_sources
    where sku_id = skus.id and connection_id = ${connection.id} and supplier_product_id = ${mapping.supplier_product_id})`;
  const siblings = await trx
    .selectFrom('skus')
    .select(['id', 'sku_code', 'spec_values', hasLostSource.as('has_lost_source')])
    .where('product_id', '=', mapping.product_id)
    .execute();

  const { sku_code: code, spec_values: specification } = labelOf(connection, sku);
  const withCode = (wanted: string) => siblings.find((each) => each.sku_code.toLowerCase() === wanted.toLowerCase());

  const namesake = withCode(code);
  if (namesake?.has_lost_source && digestOf(namesake.spec_values) === digestOf(specification)) return namesake.id;
  if (siblings.length >= MAX_SKUS) return undefined;

  let sku_code = code;
  for (let number = 2; withCode(sku_code); number += 1) sku_code = `${code}-${number}`;

  const created = await trx
    .insertInto('skus')
    .values({
      product_id: mapping.product_id,
      sku_code,
      spec_values: JSON.stringify(specification),
      price,
      supply: 'supplier',
    })
    .returning('id')
    .executeTakeFirstOrThrow();
  return created.id;
}
