import { localized, t } from '../../shared/language.js';
import { api, type Item, type Query } from '../api.js';
import { ActionButton, DialogButton, FormButton } from '../kit/buttons.js';
import { useConnectionOptions } from '../kit/choices.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { Actions, Page, PageTabs } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Tag } from '../kit/status.js';
import { Note, Time, To } from '../kit/values.js';
import { eitherOf, optionsOf } from '../kit/words.js';
import { Browse } from './browse.js';
import { Runs } from './runs.js';
import { ProductSources } from './sources.js';

type Mapping = Item<'GET /mappings'>;

const STATUS_FILTERS = {
  listed: ['Listed by the supplier', '供应商在售'],
  delisted: ['Delisted', '供应商已下架'],
  problem: ['With a problem', '同步有问题'],
} as const;

export function Mappings() {
  return (
    <Page
      title={t('Product mappings', '商品映射')}
      about={t(
        "Suppliers' goods in your shop. Their prices and stock follow by themselves.",
        '上架到本店的供应商商品，价格和库存会自动同步。',
      )}
    >
      <PageTabs
        tabs={[
          { name: 'mapped', label: t('Mapped', '已映射'), content: <Mapped /> },
          { name: 'browse', label: t('Add goods', '添加商品'), content: <Browse /> },
          { name: 'runs', label: t('Progress', '同步进度'), content: <Runs /> },
        ]}
      />
    </Page>
  );
}

function Mapped() {
  const filters = useFilters();
  const status = filters.text<NonNullable<Query<'GET /mappings'>['status']>>('status');
  const list = usePaged('GET /mappings', { query: { connection_id: filters.id('connection'), status } });

  return (
    <>
      <Filters>
        <SelectFilter name="connection" label={t('Supplier', '供应商')} options={useConnectionOptions()} />
        <SelectFilter name="status" label={t('Status', '状态')} options={optionsOf(STATUS_FILTERS)} />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No mapped products here', '暂无已映射的商品')}
        columns={[
          {
            title: t('Product', '商品'),
            cell: ({ product_id, title }) => <To to={`/products/${product_id}`}>{localized(title)}</To>,
          },
          {
            title: t('Supplier', '供应商'),
            cell: (mapping) => (
              <>
                <To to={`/connections/${mapping.connection_id}`}>{mapping.connection_name}</To>
                <Note>#{mapping.supplier_product_id}</Note>
              </>
            ),
          },
          { title: t('Status', '状态'), cell: (mapping) => <MappingStatus mapping={mapping} /> },
          { title: t('Synced', '最近同步'), cell: ({ synced_at }) => <Time at={synced_at} ago /> },
          { title: '', cell: (mapping) => <MappingActions mapping={mapping} /> },
        ]}
      />
    </>
  );
}

function MappingStatus({
  mapping: { is_active, is_delisted, problem, problem_zh, dropped_images },
}: {
  mapping: Mapping;
}) {
  return (
    <>
      {is_delisted && <Tag tone="bad">{t('Delisted', '供应商已下架')}</Tag>}
      {!is_delisted && is_active && <Tag tone="good">{t('On sale', '在售')}</Tag>}
      {!is_delisted && !is_active && <Tag tone="over">{t('Off sale', '未上架')}</Tag>}
      {problem && <Note>{eitherOf(problem, problem_zh)}</Note>}
      {dropped_images > 0 && (
        <Note>{t(`Images not copied: ${dropped_images}`, `${dropped_images} 张图片未能复制`)}</Note>
      )}
    </>
  );
}

function MappingActions({ mapping: { id, product_id, title } }: { mapping: Mapping }) {
  return (
    <Actions>
      <DialogButton label={t('Sources', '货源')} title={localized(title)} needs="read_only" size="56rem">
        {() => <ProductSources productId={product_id} />}
      </DialogButton>
      <ActionButton label={t('Sync', '同步')} act={() => api.call('POST /mappings/:id/sync', { params: { id } })} />
      <FormButton
        danger
        label={t('Unmap', '解除映射')}
        explanation={t(
          `${localized(title)} goes off sale, unless it has another source. Its orders are kept.`,
          `如果没有其他货源，“${localized(title)}”将下架。已有订单不受影响。`,
        )}
        act={() => api.call('DELETE /mappings/:id', { params: { id } })}
      />
    </Actions>
  );
}
