import { Alert, Checkbox, Group } from '@mantine/core';
import { useState } from 'react';
import { useLocation } from 'wouter';
import { localized, t } from '../../shared/language.js';
import { Empty, Loaded } from '../../shared/states.js';
import { api, type Item } from '../api.js';
import { categoryOptions, useConnections } from '../kit/choices.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { Actions } from '../kit/page.js';
import { Pager } from '../kit/paged.js';
import { Tag } from '../kit/status.js';
import { DataTable } from '../kit/table.js';
import { Money, Note, To } from '../kit/values.js';
import { eitherOf } from '../kit/words.js';
import { codeAsName } from '../products/words.js';
import { ConnectButton } from './connection-form.js';
import { PlacementButton } from './placement.js';
import { PricingButton } from './pricing.js';
import type { Connection } from './words.js';

type Product = Item<'GET /connections/:id/products'>;

/** Each read spends a request of the supplier's allowance, which purchases need more. */
export const SPARINGLY = { refetchOnWindowFocus: false, retry: false };

export function Browse() {
  const chosen = useFilters().id('connection');

  return (
    <Loaded query={useConnections()}>
      {(connections) => {
        const connection = connections.find(({ id }) => id === chosen) ?? connections[0];
        if (connection) return <Shelf key={connection.id} connection={connection} connections={connections} />;
        return (
          <Empty title={t('Connect a supplier first', '请先连接供应商')}>
            <ConnectButton />
          </Empty>
        );
      }}
    </Loaded>
  );
}

const canMap = (product: Product) => product.is_active && product.mapped_product_id === null;

function Shelf({ connection, connections }: { connection: Connection; connections: Connection[] }) {
  const [, navigate] = useLocation();
  const params = { id: connection.id };
  const supplier_category_id = useFilters().id('category');
  const [page, setPage] = useState(1);
  const [ticked, setTicked] = useState<number[]>([]);

  const categories = api.useRead('GET /connections/:id/categories', { params }, SPARINGLY).data?.items;
  const products = api.useRead(
    'GET /connections/:id/products',
    { params, query: { page, supplier_category_id } },
    SPARINGLY,
  );

  const mappable = products.data?.items.filter(canMap).map(({ id }) => id) ?? [];
  const tick = (ids: number[], isOn: boolean) =>
    setTicked([...ticked.filter((id) => !ids.includes(id)), ...(isOn ? ids : [])]);

  const importButton = (label: string, goods: object, disabled: boolean) => (
    <PlacementButton
      label={label}
      disabled={disabled}
      connection={connection}
      act={(placement) => api.call('POST /connections/:id/imports', { params, body: { ...placement, ...goods } })}
      doneMessage={t('The import has started', '已开始导入')}
      onDone={() => navigate('/mappings?tab=runs')}
    />
  );

  return (
    <>
      <Filters>
        <SelectFilter
          name="connection"
          label={t('Supplier', '供应商')}
          unset={connections[0]?.name}
          resets="category"
          options={connections.slice(1).map(({ id, name }) => ({ value: String(id), label: name }))}
        />
        <SelectFilter name="category" label={t('Their category', '供应商分类')} options={categoryOptions(categories)} />
      </Filters>

      <Group justify="space-between" gap="sm">
        <Checkbox
          label={t('Select this page', '全选本页')}
          disabled={mappable.length === 0}
          checked={mappable.length > 0 && mappable.every((id) => ticked.includes(id))}
          onChange={(event) => tick(mappable, event.target.checked)}
        />
        <Actions>
          <PricingButton connection={connection} />
          {importButton(t('Import the category', '导入整个分类'), { supplier_category_id }, !supplier_category_id)}
          {importButton(
            t(`Import ${ticked.length} selected`, `导入所选 ${ticked.length} 个`),
            { supplier_product_ids: ticked },
            ticked.length === 0,
          )}
        </Actions>
      </Group>

      <Loaded query={products}>
        {({ items, unreadable, currency }) => (
          <>
            <DataTable
              rows={items}
              empty={t("Nothing on this page of the supplier's list", '供应商列表的这一页没有符合的商品')}
              columns={[
                {
                  title: t('Product', '商品'),
                  cell: (product) => (
                    <Checkbox
                      label={localized(product.title)}
                      disabled={!canMap(product)}
                      checked={ticked.includes(product.id)}
                      onChange={(event) => tick([product.id], event.target.checked)}
                    />
                  ),
                },
                {
                  title: t('Cost → your price', '供货价 → 售价'),
                  cell: ({ skus }) => <SkuPrices skus={skus} currency={currency} />,
                },
                { title: '', cell: (product) => <MapButton connection={connection} product={product} /> },
              ]}
            />
            {unreadable.length > 0 && (
              <Alert color="orange" title={t('Products that could not be read', '无法读取的商品')}>
                {unreadable
                  .map(({ id, problem, problem_zh }) => `#${id ?? '?'}: ${eitherOf(problem, problem_zh)}`)
                  .join('; ')}
              </Alert>
            )}
          </>
        )}
      </Loaded>
      <Pager
        page={page}
        hasNext={Boolean(products.data?.next_page)}
        onPrevious={() => setPage(page - 1)}
        onNext={() => setPage(page + 1)}
      />
    </>
  );
}

function SkuPrices({ skus, currency }: { skus: Product['skus']; currency: string | null }) {
  return skus
    .filter((sku) => sku.is_active)
    .map(({ id, sku_code, supplier_price, price, stock }) => (
      <div key={id}>
        <Money amount={supplier_price} currency={currency} /> → <Money amount={price} />
        <Note>
          {codeAsName(sku_code)} ·{' '}
          {stock === null ? t('unlimited', '库存不限') : t(`${stock} in stock`, `库存 ${stock}`)}
        </Note>
      </div>
    ));
}

function MapButton({ connection, product }: { connection: Connection; product: Product }) {
  if (product.mapped_product_id) return <To to={`/products/${product.mapped_product_id}`}>{t('Mapped', '已映射')}</To>;
  if (!product.is_active) return <Tag tone="over">{t('Not on sale', '未在售')}</Tag>;

  return (
    <PlacementButton
      label={t('Map', '映射')}
      title={localized(product.title)}
      connection={connection}
      act={(placement) =>
        api.call('POST /connections/:id/mappings', {
          params: { id: connection.id },
          body: { ...placement, supplier_product_id: product.id },
        })
      }
      doneMessage={t('Added to your products', '已添加到你的商品')}
    />
  );
}
