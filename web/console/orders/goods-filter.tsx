import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { SelectFilter, useFilters } from '../kit/filters.js';
import { ProductPicker } from '../kit/product-picker.js';
import { skuName } from '../products/words.js';

/** Keeps `product_id` and `sku_id` in the address. */
export function GoodsFilter() {
  const filters = useFilters();
  const id = filters.id('product_id');
  const product = api.useRead('GET /products/:id', { params: { id: id ?? 0 } }, { enabled: Boolean(id) }).data;

  return (
    <>
      <ProductPicker
        label={t('Product', '商品')}
        value={product ? [product] : []}
        onChange={([chosen]) => filters.set('product_id', chosen ? String(chosen.id) : '', 'sku_id')}
      />
      {product && product.skus.length > 1 && (
        <SelectFilter
          name="sku_id"
          label={t('Variant', '规格')}
          options={product.skus.map((sku) => ({ value: String(sku.id), label: skuName(sku) }))}
        />
      )}
    </>
  );
}
