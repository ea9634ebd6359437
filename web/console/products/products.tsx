import { localized, t } from '../../shared/language.js';
import { api } from '../api.js';
import { categoryOptions } from '../kit/choices.js';
import { Filters, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { Page, PageTabs } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, statusOptions } from '../kit/status.js';
import { Money, Note, To } from '../kit/values.js';
import { optionsOf, wordFor } from '../kit/words.js';
import { SUPPLIES } from '../orders/words.js';
import { Categories } from './categories.js';
import { AddProductButton } from './product-form.js';
import { SALE_STATUSES, type Sku, saleStatusOf, stockOf } from './words.js';

export function Products() {
  return (
    <Page title={t('Products', '商品')} actions={<AddProductButton />}>
      <PageTabs
        tabs={[
          { name: 'products', label: t('Products', '商品'), content: <ProductList /> },
          { name: 'categories', label: t('Categories', '分类'), content: <Categories /> },
        ]}
      />
    </Page>
  );
}

function ProductList() {
  const filters = useFilters();
  const categories = categoryOptions(api.useRead('GET /categories').data?.items);
  const list = usePaged('GET /products', {
    query: {
      search: filters.text('search'),
      category_id: filters.id('category'),
      status: filters.text<keyof typeof SALE_STATUSES>('status'),
      supply: filters.text<Sku['supply']>('supply'),
    },
  });

  return (
    <>
      <Filters>
        <TextFilter name="search" label={t('Name or SKU code', '名称或 SKU 编码')} />
        <SelectFilter name="category" label={t('Category', '分类')} options={categories} />
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(SALE_STATUSES)} />
        <SelectFilter name="supply" label={t('Supply', '发货方式')} options={optionsOf(SUPPLIES)} />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No products here', '暂无商品')}
        columns={[
          {
            title: t('Product', '商品'),
            cell: ({ id, title, category_id }) => (
              <>
                <To to={`/products/${id}`}>{localized(title)}</To>
                <Note>{categories.find(({ value }) => value === String(category_id))?.label}</Note>
              </>
            ),
          },
          {
            title: t('Supply', '发货方式'),
            cell: ({ skus }) => [...new Set(skus.map(({ supply }) => wordFor(SUPPLIES, supply)))].join(', '),
          },
          {
            title: t('Status', '状态'),
            cell: (product) => <Status of={SALE_STATUSES} value={saleStatusOf(product)} />,
          },
          { title: t('Stock', '库存'), right: true, cell: ({ skus }) => stockOf(skus.filter((sku) => sku.is_active)) },
          { title: t('Price', '售价'), right: true, cell: ({ skus }) => <LowestPrice skus={skus} /> },
        ]}
      />
    </>
  );
}

function LowestPrice({ skus }: { skus: Sku[] }) {
  const [lowest] = skus.map(({ price }) => price).sort((one, other) => Number(one) - Number(other));
  return (
    <>
      <Money amount={lowest} />
      {skus.length > 1 && <Note>{t(`Lowest of ${skus.length} SKUs`, `${skus.length} 个规格中最低`)}</Note>}
    </>
  );
}
