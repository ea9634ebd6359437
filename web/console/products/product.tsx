import { Group } from '@mantine/core';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { ImportButton } from '../cards/import.js';
import { ActionButton, LinkButton } from '../kit/buttons.js';
import { categoryOptions } from '../kit/choices.js';
import { Picture } from '../kit/images.js';
import { Actions, Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Status, Tag } from '../kit/status.js';
import { DataTable } from '../kit/table.js';
import { Facts, Money, Note, Time } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { SUPPLIES } from '../orders/words.js';
import { ProductSources } from '../suppliers/sources.js';
import { OrderForm } from './order-form.js';
import { EditProductButton } from './product-form.js';
import { AddSkuButton, EditSkuButton } from './sku-form.js';
import {
  FULFILLMENTS,
  type Product,
  SALE_STATUSES,
  type Sku,
  saleStatusOf,
  skuName,
  stockOf,
  variantOf,
} from './words.js';

export function ProductPage() {
  const params = { id: useRouteId() };

  return (
    <Loaded query={api.useRead('GET /products/:id', { params })}>
      {(product) => (
        <Page
          title={localized(product.title)}
          badge={<Status of={SALE_STATUSES} value={saleStatusOf(product)} />}
          back={{ to: '/products', label: t('Products', '商品') }}
          actions={
            <>
              <EditProductButton product={product} />
              <ActionButton
                label={product.is_active ? t('Take off sale', '下架') : t('Put on sale', '上架')}
                act={() => api.call('PATCH /products/:id', { params, body: { is_active: !product.is_active } })}
              />
            </>
          }
        >
          <Skus product={product} />
          {product.skus.some(({ supply }) => supply === 'supplier') && (
            <Section title={t('Sources', '货源')}>
              <ProductSources productId={product.id} />
            </Section>
          )}
          {(product.fulfillment_type === 'manual' || product.manual_form_schema) && <OrderForm product={product} />}
          <Listing product={product} />
        </Page>
      )}
    </Loaded>
  );
}

function Skus({ product }: { product: Product }) {
  return (
    <Section title={t('SKUs', '规格')} actions={<AddSkuButton product={product} />}>
      <DataTable
        rows={product.skus}
        columns={[
          {
            title: 'SKU',
            cell: (sku) => (
              <>
                {skuName(sku)}
                <Note>{variantOf(sku) && sku.sku_code}</Note>
              </>
            ),
          },
          { title: t('Supply', '发货方式'), cell: ({ supply }) => wordFor(SUPPLIES, supply) },
          { title: t('Status', '状态'), cell: (sku) => <Status of={SALE_STATUSES} value={saleStatusOf(sku)} /> },
          { title: t('Stock', '库存'), right: true, cell: (sku) => stockOf([sku]) },
          { title: t('Price', '售价'), right: true, cell: (sku) => <Prices sku={sku} /> },
          {
            title: '',
            cell: (sku) => (
              <Actions>
                {sku.supply === 'cards' && (
                  <>
                    <ImportButton skuId={sku.id} about={`${localized(product.title)} · ${skuName(sku)}`} />
                    <LinkButton to={`/cards?sku=${sku.id}`}>{t('Batches', '批次')}</LinkButton>
                  </>
                )}
                <EditSkuButton product={product} sku={sku} />
              </Actions>
            ),
          },
        ]}
      />
    </Section>
  );
}

function Prices({ sku }: { sku: Sku }) {
  return (
    <>
      <Money amount={sku.price} />
      {sku.tiers.map(({ min_quantity, unit_price }) => (
        <Note key={min_quantity}>
          ≥ {min_quantity}: <Money amount={unit_price} />
        </Note>
      ))}
      {Object.keys(sku.level_prices).length > 0 && <Note>{t('Has member prices', '设有会员价')}</Note>}
      {sku.cost && (
        <Note>
          {t('Cost', '成本')} <Money amount={sku.cost} />
        </Note>
      )}
      {sku.sells_at_loss && <Tag tone="bad">{t('Below cost: not sold', '低于成本，已停售')}</Tag>}
      {!sku.sells_at_loss && sku.discount_sells_at_loss && (
        <Tag tone="waiting">{t('A discount is below cost', '有优惠价低于成本')}</Tag>
      )}
    </>
  );
}

function Listing({ product }: { product: Product }) {
  const categories = categoryOptions(api.useRead('GET /categories').data?.items);

  return (
    <Section title={t('In the shop', '商品信息')}>
      {product.images.length > 0 && (
        <Group gap="xs">
          {product.images.map((path) => (
            <Picture key={path} path={path} size={96} />
          ))}
        </Group>
      )}
      <Facts
        rows={[
          [t('Summary', '简介'), localized(product.description) || null],
          [t('Category', '分类'), categories.find(({ value }) => value === String(product.category_id))?.label],
          [t('Tags', '标签'), product.tags.join(', ') || null],
          [t('Delivery', '发货类型'), wordFor(FULFILLMENTS, product.fulfillment_type)],
          [t('Slug', '标识'), product.slug],
          [t('Changed', '更新时间'), <Time at={product.updated_at} />],
        ]}
      />
    </Section>
  );
}
