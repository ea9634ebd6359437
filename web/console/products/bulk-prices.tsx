import { Button, Group, ScrollArea, SegmentedControl, Stack } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useState } from 'react';
import { localized, t } from '../../shared/language.js';
import { Failure, Loaded } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import { api, type Item } from '../api.js';
import { DecimalField } from '../kit/fields.js';
import { notifyDone } from '../kit/notify.js';
import { useSession } from '../kit/session.js';
import { Tag } from '../kit/status.js';
import { DataTable } from '../kit/table.js';
import { Money, Note } from '../kit/values.js';
import { type Glossary, optionsOf } from '../kit/words.js';
import { variantOf } from './words.js';

const MODES = {
  percent: ['By percent', '按百分比'],
  add: ['Add', '加减金额'],
  set: ['Set', '统一设为'],
} satisfies Glossary;

export function BulkPrices(props: { productIds: number[]; onDone(): void; onCancel(): void }) {
  const { currency } = useSession();
  const [mode, setMode] = useState<keyof typeof MODES>('percent');
  const [typed, setTyped] = useState('');
  const [value] = useDebouncedValue(typed, 250);
  const body = { product_ids: props.productIds, price: { mode, value } };

  const apply = useAction(
    (preview_key: string) => api.call('POST /products/bulk', { body: { ...body, preview_key } }),
    () => {
      notifyDone(t('The prices are changed', '价格已修改'));
      props.onDone();
    },
  );

  // After a failure the preview stands still. If only the reply was lost, a new one would offer the same rise again.
  const isReady = /\d$/.test(value);
  const preview = api.useRead(
    'POST /products/bulk/preview',
    { body },
    { enabled: isReady && !apply.busy && !apply.error, gcTime: 0 },
  );
  const shown = isReady && typed === value ? preview.data : undefined;

  return (
    <Stack>
      <SegmentedControl
        data={optionsOf(MODES)}
        value={mode}
        disabled={Boolean(apply.error)}
        onChange={(chosen) => setMode(chosen as typeof mode)}
      />
      <DecimalField
        data-autofocus
        label={mode === 'set' ? t('New price', '新售价') : t('Change', '调整幅度')}
        description={mode !== 'set' && t('A minus sign lowers the prices.', '降价请填负数，如 -5。')}
        // A phone's number pad has no minus sign.
        inputMode={mode === 'set' ? 'decimal' : 'text'}
        unit={mode === 'percent' ? '%' : currency}
        disabled={Boolean(apply.error)}
        value={typed}
        onChange={(event) => setTyped(event.target.value.trim())}
      />
      {isReady && <Loaded query={preview}>{({ items }) => <Preview rows={items} />}</Loaded>}
      <Failure error={apply.error} onRetry={apply.reset} />
      <Group justify="flex-end" gap="xs">
        <Button variant="default" onClick={props.onCancel}>
          {t('Back', '返回')}
        </Button>
        <Button
          disabled={!shown || shown.items.some((row) => row.is_impossible)}
          loading={apply.busy}
          onClick={() => shown && apply.run(shown.preview_key)}
        >
          {t('Apply these prices', '确认改价')}
        </Button>
      </Group>
    </Stack>
  );
}

type Row = Item<'POST /products/bulk/preview'>;

function Preview({ rows }: { rows: Row[] }) {
  const urgency = (row: Row) => (row.is_impossible ? 2 : Number(row.is_below_cost));

  return (
    <>
      <ScrollArea.Autosize mah="45vh" type="auto">
        <DataTable
          rows={rows.toSorted((one, other) => urgency(other) - urgency(one))}
          keyOf={({ sku_id }) => sku_id}
          columns={[
            {
              title: t('Product', '商品'),
              cell: (row) => [localized(row.title), variantOf(row)].filter(Boolean).join(' · '),
            },
            { title: t('Now', '现价'), right: true, cell: ({ price }) => <Money amount={price} /> },
            {
              title: t('After', '改后'),
              right: true,
              cell: (row) => (
                <Group gap={6} justify="flex-end">
                  <Warning row={row} />
                  <b>
                    <Money amount={row.new_price} />
                  </b>
                </Group>
              ),
            },
          ]}
        />
      </ScrollArea.Autosize>
      {rows.some((row) => row.is_resold) && (
        <Note>
          {t(
            "Resold goods will keep their new price, and stop following the supplier's.",
            '转售商品改价后，售价不再跟随供货价。',
          )}
        </Note>
      )}
      {rows.some((row) => row.has_own_discounts) && (
        <Note>{t('Tiers and fixed member prices stay as they are.', '阶梯价和固定会员价保持不变。')}</Note>
      )}
    </>
  );
}

function Warning({ row }: { row: Row }) {
  if (row.is_impossible) return <Tag tone="bad">{t('Not a price', '价格无效')}</Tag>;
  if (!row.is_below_cost) return null;
  return (
    <Tag tone="waiting">
      {row.is_resold ? t('Below cost: will not sell', '低于成本，将停售') : t('Below cost', '低于成本')}
    </Tag>
  );
}
