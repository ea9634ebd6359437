import { randomId } from '@mantine/hooks';
import { isTranslated } from '../../shared/value-text.js';
import { api } from '../api.js';
import { changesBetween } from '../editing/page-form.js';
import { numberOrNull, type Texts } from '../kit/fields.js';
import { draftOf, fieldOf } from './order-form-drafts.js';
import { supplyBody, supplyValues } from './supply-fields.js';
import type { Product, Sku } from './words.js';

export const skuValuesOf = (type: Product['fulfillment_type'], sku?: Sku) => ({
  row: sku ? String(sku.id) : randomId(),
  id: sku?.id,
  // A specification of another shape is kept until a name is typed in its place.
  spec_values: (sku && isTranslated(sku.spec_values) ? sku.spec_values : {}) as Texts,
  sku_code: sku?.sku_code ?? '',
  price: sku?.price ?? '',
  cost: sku?.cost ?? '',
  goods: supplyValues(sku?.supply ?? (type === 'manual' ? 'manual' : 'cards'), sku?.stock),
  tiers: (sku?.tiers ?? []).map((tier) => ({
    row: randomId(),
    from: String(tier.min_quantity),
    price: tier.unit_price,
  })),
  level_prices: sku?.level_prices ?? {},
  is_active: sku?.is_active ?? true,
});

export const valuesOf = (product: Product | undefined) => ({
  title: product?.title ?? {},
  description: product?.description ?? {},
  content: product?.content ?? {},
  instructions: product?.instructions ?? {},
  images: product?.images ?? [],
  tags: product?.tags ?? [],
  slug: product?.slug ?? '',
  fulfillment_type: product?.fulfillment_type ?? 'auto',
  category_id: String(product?.category_id ?? ''),
  sort_order: String(product?.sort_order ?? 0),
  min_quantity: String(product?.min_quantity ?? 1),
  max_quantity: String(product?.max_quantity ?? ''),
  is_members_only: product?.is_members_only ?? false,
  is_active: product?.is_active ?? true,
  drafts: product?.manual_form_schema?.fields.map(draftOf) ?? [],
  skus: product?.skus.map((sku) => skuValuesOf(product.fulfillment_type, sku)) ?? [skuValuesOf('auto')],
});

export type ProductValues = ReturnType<typeof valuesOf>;
export type SkuValues = ProductValues['skus'][number];

export const isResold = ({ skus }: Pick<ProductValues, 'skus'>) =>
  skus.some(({ goods }) => goods.supply === 'supplier');

/** Somebody must read the answers: our staff, or a supplier's. */
export const takesForm = (values: Pick<ProductValues, 'skus' | 'fulfillment_type' | 'drafts'>) =>
  values.fulfillment_type === 'manual' || (isResold(values) && values.drafts.length > 0);

const skuBodyOf = ({ spec_values, sku_code, price, cost, goods, tiers, level_prices, is_active }: SkuValues) => ({
  spec_values,
  price,
  is_active,
  ...supplyBody(goods),
  sku_code: sku_code || undefined,
  cost: cost || null,
  tiers: tiers.map(({ from, price }) => ({ min_quantity: Number(from), unit_price: price })),
  level_prices: Object.fromEntries(Object.entries(level_prices).filter(([, price]) => price)),
});

function bodyOf(values: ProductValues) {
  const { skus: _skus, drafts, ...plain } = values;
  return {
    ...plain,
    slug: plain.slug || undefined,
    category_id: numberOrNull(plain.category_id),
    sort_order: Number(plain.sort_order),
    min_quantity: numberOrNull(plain.min_quantity) ?? 1,
    max_quantity: numberOrNull(plain.max_quantity),
    manual_form_schema: takesForm(values) && drafts.length > 0 ? { fields: drafts.map(fieldOf) } : null,
  };
}

export function createProduct(values: ProductValues) {
  return api.call('POST /products', { body: { ...bodyOf(values), skus: values.skus.map(skuBodyOf) } });
}

export function changeProduct(id: number, values: ProductValues, opened: ProductValues) {
  const skus = values.skus.flatMap((sku) => {
    const before = opened.skus.find((other) => other.id === sku.id);
    const changes = before && changesBetween(skuBodyOf(before), skuBodyOf(sku));
    return sku.id && changes && Object.keys(changes).length > 0 ? { id: sku.id, ...changes } : [];
  });
  const new_skus = values.skus.filter((sku) => !sku.id).map(skuBodyOf);
  const body = { ...changesBetween(bodyOf(opened), bodyOf(values)), skus, new_skus };
  return api.call('PATCH /products/:id', { params: { id }, body });
}
