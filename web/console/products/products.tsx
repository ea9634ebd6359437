import { Checkbox, Group } from '@mantine/core';
import { localized, t } from '../../shared/language.js';
import { api } from '../api.js';
import { LinkButton } from '../kit/buttons.js';
import { categoryOptions } from '../kit/choices.js';
import { Filters, SelectFilter, TextFilter, useFilters } from '../kit/filters.js';
import { Picture } from '../kit/images.js';
import { Page, PageTabs } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useMay } from '../kit/session.js';
import { Status, statusOptions } from '../kit/status.js';
import { Money, Note, To } from '../kit/values.js';
import { optionsOf, wordFor } from '../kit/words.js';
import { SUPPLIES } from '../orders/words.js';
import { BulkBar, useSelection } from './bulk.js';
import { Categories } from './categories.js';
import { SALE_STATUSES, type Sku, saleStatusOf, stockOf } from './words.js';

export function Products() {
  const add = useMay('operator') && (
    <LinkButton primary to="/products/new">
      {t('Add a product', '添加商品')}
    </LinkButton>
  );
  return (
    <Page title={t('Products', '商品')} actions={add}>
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
  const query = {
    order: 'shop' as const,
    search: filters.text('search'),
    category_id: filters.id('category'),
    status: filters.text<keyof typeof SALE_STATUSES>('status'),
    supply: filters.text<Sku['supply']>('supply'),
  };
  const list = usePaged('GET /products', { query });
  const selection = useSelection(query);
  const mayChange = useMay('operator');

  return (
    <>
      <Filters>
        <TextFilter name="search" label={t('Name or SKU code', '名称或 SKU 编码')} />
        <SelectFilter name="category" label={t('Category', '分类')} options={categories} />
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(SALE_STATUSES)} />
        <SelectFilter name="supply" label={t('Supply', '发货方式')} options={optionsOf(SUPPLIES)} />
      </Filters>
      {mayChange && <BulkBar selection={selection} page={list.query.data} />}
      <PagedTable
        list={list}
        empty={t('No products here', '暂无商品')}
        columns={[
          {
            title: t('Product', '商品'),
            cell: ({ id, title, category_id, images }) => (
              <Group gap="sm" wrap="nowrap">
                {mayChange && (
                  <Checkbox
                    aria-label={t(`Select ${localized(title)}`, `选择${localized(title)}`)}
                    checked={selection.ids.includes(id)}
                    onChange={({ target }) => selection.set([id], target.checked)}
                  />
                )}
                <Picture path={images[0]} size={40} />
                <div>
                  <To to={`/products/${id}`}>{localized(title)}</To>
                  <Note>{categories.find(({ value }) => value === String(category_id))?.label}</Note>
                </div>
              </Group>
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
          { title: t('Sort order', '排序'), right: true, cell: ({ sort_order }) => sort_order },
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
