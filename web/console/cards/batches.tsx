import { Stack, Textarea } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { Filters, useFilters } from '../kit/filters.js';
import { Form } from '../kit/form.js';
import { Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { DataTable } from '../kit/table.js';
import { Note, Time, To } from '../kit/values.js';
import { BatchActions, BatchName, cardColumns } from './batch-parts.js';
import { GoodsLink, useGoods } from './goods.js';
import { ImportButton } from './import.js';

export function Batches() {
  const skuId = useFilters().id('sku');
  const list = usePaged('GET /card-batches', { query: { sku_id: skuId } });
  const goods = useGoods(skuId);

  return (
    <Page
      title={t('Cards', '卡密')}
      about={
        goods?.name ??
        t("Each import is a batch. Import on a product's page.", '每次导入是一个批次。请在商品页面导入。')
      }
      actions={
        <>
          {goods && <ImportButton skuId={goods.skuId} about={goods.name} />}
          <DialogButton label={t('Find a card', '查找卡密')} size="lg">
            {() => <FindCard />}
          </DialogButton>
        </>
      }
    >
      {skuId && <Filters>{null}</Filters>}
      <PagedTable
        list={list}
        empty={t('No cards have been imported', '尚未导入卡密')}
        columns={[
          { title: t('Batch', '批次'), cell: (batch) => <BatchName batch={batch} /> },
          { title: t('Product', '商品'), cell: ({ sku_id }) => <GoodsLink skuId={sku_id} /> },
          {
            title: t('Imported', '导入时间'),
            cell: ({ created_at, created_by }) => (
              <>
                <Time at={created_at} />
                <Note>{created_by}</Note>
              </>
            ),
          },
          {
            title: t('Left', '可售 / 总数'),
            right: true,
            cell: ({ counts }) => `${counts.available} / ${counts.total}`,
          },
          { title: '', cell: (batch) => <BatchActions batch={batch} /> },
        ]}
      />
    </Page>
  );
}

function FindCard() {
  const [found, setFound] = useState<Item<'POST /cards/search'>[]>();

  return (
    <Stack>
      <Form
        initial={{ secret: '' }}
        fields={(form) => (
          <Textarea
            label={t('The whole card', '完整的卡密')}
            required
            spellCheck={false}
            data-autofocus
            {...form.getInputProps('secret')}
          />
        )}
        submitLabel={t('Find', '查找')}
        act={(body) => api.call('POST /cards/search', { body })}
        doneMessage={false}
        onDone={({ items }) => setFound(items)}
      />
      {found && (
        <DataTable
          rows={found}
          empty={t('No such card', '没有这张卡密')}
          columns={[
            { title: t('Batch', '批次'), cell: ({ batch_id }) => <To to={`/cards/${batch_id}`}>#{batch_id}</To> },
            ...cardColumns((voided) => setFound(found.map((card) => (card.id === voided.id ? voided : card)))),
          ]}
        />
      )}
    </Stack>
  );
}
