import { Stack } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Item, type Reply } from '../api.js';
import { CaseAction } from '../cases/case-action.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { Actions, Section } from '../kit/page.js';
import { Tag } from '../kit/status.js';
import { DataTable } from '../kit/table.js';
import { Facts, Money, Note } from '../kit/values.js';
import { skuName } from '../products/words.js';
import { AddSourceButton } from './add-source.js';

type Sku = Reply<'GET /products/:id'>['skus'][number];
type Source = Item<'GET /skus/:id/sources'>;

export function ProductSources({ productId }: { productId: number }) {
  return (
    <Loaded query={api.useRead('GET /products/:id', { params: { id: productId } })}>
      {({ skus }) => (
        <Stack>{skus.map((sku) => sku.supply === 'supplier' && <SkuSources key={sku.id} sku={sku} />)}</Stack>
      )}
    </Loaded>
  );
}

function SkuSources({ sku }: { sku: Sku }) {
  const params = { id: sku.id };
  const sources = api.useRead('GET /skus/:id/sources', { params });
  const isByCost = sku.source_order === 'cheapest';

  const actions = (
    <>
      {sku.is_price_pinned && (
        <FormButton
          label={t("Follow the supplier's price", '恢复跟随供货价')}
          explanation={t('The price that you set by hand will be replaced.', '你手动设置的售价将被替换。')}
          act={() => api.call('POST /skus/:id/unpin-price', { params })}
        />
      )}
      <ActionButton
        label={isByCost ? t('Buy in listed order', '改为按顺序采购') : t('Buy cheapest first', '改为低价优先')}
        act={() => api.call('PATCH /skus/:id', { params, body: { source_order: isByCost ? 'position' : 'cheapest' } })}
      />
      <AddSourceButton skuId={sku.id} />
    </>
  );

  return (
    <Section title={skuName(sku)} actions={actions}>
      <Facts
        rows={[
          [t('Your price', '售价'), <Money amount={sku.price} />],
          [
            t('Tried first', '优先采购'),
            isByCost ? t('The cheapest', '成本最低的货源') : t('The top one', '排在最前的货源'),
          ],
        ]}
      />
      <Loaded query={sources}>
        {({ items }) => (
          <DataTable
            rows={items}
            empty={t('No sources', '暂无货源')}
            columns={[
              {
                title: t('Supplier', '供应商'),
                cell: ({ connection_name, supplier_product_id, supplier_sku_id }) => (
                  <>
                    {connection_name}
                    <Note>
                      #{supplier_product_id} / {supplier_sku_id}
                    </Note>
                  </>
                ),
              },
              { title: t('Status', '状态'), cell: (source) => <SourceStatus source={source} /> },
              { title: t('Cost', '成本'), right: true, cell: ({ cost }) => <Money amount={cost} /> },
              { title: t('Stock', '库存'), right: true, cell: ({ stock }) => stock ?? t('Unlimited', '不限') },
              { title: '', cell: (source) => <SourceActions source={source} all={items} /> },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

function SourceStatus({ source }: { source: Source }) {
  if (source.is_usable && source.is_stale) return <Tag tone="waiting">{t('Not synced lately', '久未同步')}</Tag>;
  if (source.is_usable) return <Tag tone="good">{t('Usable', '可用')}</Tag>;
  if (!source.is_enabled) return <Tag tone="over">{t('Switched off', '已停用')}</Tag>;
  if (source.new_label) {
    return (
      <>
        <Tag tone="bad">{t('Changed by the supplier', '供应商已改规格')}</Tag>
        <Note>{t(`Now "${skuName(source.new_label)}"`, `现为“${skuName(source.new_label)}”`)}</Note>
      </>
    );
  }
  return <Tag tone="bad">{source.is_listed ? t('Check the connection', '请检查连接') : t('Delisted', '已下架')}</Tag>;
}

function SourceActions({ source: { id, sku_id, is_enabled, new_label }, all }: { source: Source; all: Source[] }) {
  const source_ids = [id, ...all.map((source) => source.id).filter((other) => other !== id)];

  return (
    <Actions>
      {new_label && all.length === 1 && <CaseAction name="follow_label" path={`/sources/${id}/follow-label`} />}
      {new_label && <CaseAction name="keep_label" path={`/sources/${id}/keep-label`} />}
      {all[0]?.id !== id && (
        <ActionButton
          label={t('Move to top', '置顶')}
          act={() => api.call('PUT /skus/:id/sources/order', { params: { id: sku_id }, body: { source_ids } })}
        />
      )}
      <ActionButton
        label={is_enabled ? t('Switch off', '停用') : t('Switch on', '启用')}
        act={() => api.call('PATCH /sources/:id', { params: { id }, body: { is_enabled: !is_enabled } })}
      />
      <FormButton
        danger
        label={t('Remove', '移除')}
        explanation={t('Nothing more will be bought from this source.', '以后不再从该货源采购。')}
        act={() => api.call('DELETE /sources/:id', { params: { id } })}
      />
    </Actions>
  );
}
