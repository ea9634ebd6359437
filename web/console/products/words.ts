import { t } from '../../shared/language.js';
import { textOf } from '../../shared/value-text.js';
import type { Reply } from '../api.js';
import type { Statuses } from '../kit/status.js';
import type { Glossary } from '../kit/words.js';

export type Product = Reply<'GET /products/:id'>;
export type Sku = Reply<'GET /skus/:id'>;

export const SALE_STATUSES = {
  on_sale: ['On sale', '在售', 'good'],
  inactive: ['Off sale', '已下架', 'over'],
  delisted: ['Delisted by the supplier', '供应商已下架', 'bad'],
} satisfies Statuses;

export function saleStatusOf({ is_active, is_delisted }: { is_active: boolean; is_delisted: boolean }) {
  if (!is_active) return 'inactive';
  return is_delisted ? 'delisted' : 'on_sale';
}

/** No SKU is on sale while its product is not. */
export const skuStatusOf = (product: Product, sku: Sku) =>
  saleStatusOf(saleStatusOf(product) === 'on_sale' ? sku : product);

export const FULFILLMENTS = { auto: ['Automatic', '自动发货'], manual: ['By hand', '人工发货'] } satisfies Glossary;

export const variantOf = ({ spec_values }: Pick<Sku, 'spec_values'>) => textOf(spec_values);

export const codeAsName = (code: string) => (code === 'DEFAULT' ? t('Standard', '默认规格') : code);

export function skuName(sku: Pick<Sku, 'spec_values' | 'sku_code'>): string {
  return variantOf(sku) || codeAsName(sku.sku_code);
}

export function stockOf(skus: Sku[]): string {
  if (skus.some(({ stock }) => stock === null)) return t('Unlimited', '不限');
  return String(skus.reduce((total, { stock }) => total + (stock ?? 0), 0));
}
