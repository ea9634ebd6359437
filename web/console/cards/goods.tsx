import { localized } from '../../shared/language.js';
import { api } from '../api.js';
import { To } from '../kit/values.js';
import { skuName } from '../products/words.js';

/** A batch knows only its SKU's id. Rows of one SKU share these reads. */
export function useGoods(skuId: number | undefined) {
  const sku = api.useRead('GET /skus/:id', { params: { id: skuId ?? 0 } }, { enabled: Boolean(skuId) }).data;
  const params = { id: sku?.product_id ?? 0 };
  const product = api.useRead('GET /products/:id', { params }, { enabled: Boolean(sku) }).data;
  if (!sku || !product) return undefined;

  const title = localized(product.title);
  return { skuId: sku.id, productId: product.id, name: product.skus.length > 1 ? `${title} · ${skuName(sku)}` : title };
}

export function GoodsLink({ skuId }: { skuId: number }) {
  const goods = useGoods(skuId);
  return goods ? <To to={`/products/${goods.productId}`}>{goods.name}</To> : '…';
}
