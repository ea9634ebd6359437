import { Switch } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { Page, Section } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useRouteId } from '../kit/route-id.js';
import { useMay } from '../kit/session.js';
import { statusOptions } from '../kit/status.js';
import { Facts, Money, Note, Time } from '../kit/values.js';
import { BatchActions, batchTitle, CARD_STATUSES, type Card, cardColumns, VoidedTag } from './batch-parts.js';
import { GoodsLink } from './goods.js';
import { CardText } from './preview.js';

export function BatchPage() {
  const params = { id: useRouteId() };

  return (
    <Loaded query={api.useRead('GET /card-batches/:id', { params })}>
      {(batch) => (
        <Page
          title={batchTitle(batch)}
          badge={<VoidedTag batch={batch} />}
          back={{ to: '/cards', label: t('Cards', '卡密') }}
          actions={<BatchActions batch={batch} />}
        >
          <Section>
            <Facts
              rows={[
                [t('Product', '商品'), <GoodsLink skuId={batch.sku_id} />],
                [t('Note', '备注'), batch.note || null],
                [t('Cost of one card', '每张卡密的成本'), batch.unit_cost && <Money amount={batch.unit_cost} />],
                [t('File', '文件'), batch.filename],
                [t('Imported', '导入时间'), <Time at={batch.created_at} />],
                [t('Imported by', '导入人'), batch.created_by],
                ...statusOptions(CARD_STATUSES).map(
                  ({ value, label }) => [label, batch.counts[value as Card['status']]] as const,
                ),
              ]}
            />
          </Section>
          <Cards batchId={batch.id} />
        </Page>
      )}
    </Loaded>
  );
}

function Cards({ batchId }: { batchId: number }) {
  const [isShown, setShown] = useState(false);
  const maySee = useMay('operator');
  const status = useFilters().text<Card['status']>('status');
  const list = usePaged('GET /card-batches/:id/cards', { params: { id: batchId }, query: { status } });

  return (
    <>
      <Filters>
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(CARD_STATUSES)} />
        {maySee && (
          <Switch
            mb={8}
            label={t('Show the cards', '显示卡密')}
            checked={isShown}
            onChange={(event) => setShown(event.target.checked)}
          />
        )}
      </Filters>
      <PagedTable
        list={list}
        empty={t('No cards here', '暂无卡密')}
        columns={[
          {
            title: t('Card', '卡密'),
            cell: ({ id, secret }) => (
              <>
                <CardText text={(isShown && secret) || '••••••••'} />
                <Note>#{id}</Note>
              </>
            ),
          },
          ...cardColumns(),
        ]}
      />
    </>
  );
}
