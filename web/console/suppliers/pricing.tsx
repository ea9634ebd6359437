import { NativeSelect, SimpleGrid } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData } from '@tanstack/react-query';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { DecimalField } from '../kit/fields.js';
import { useSession } from '../kit/session.js';
import { DataTable } from '../kit/table.js';
import { Money, Note } from '../kit/values.js';
import { optionsOf } from '../kit/words.js';
import { codeAsName } from '../products/words.js';
import { type Connection, ROUNDINGS } from './words.js';

const SAMPLE_PRICES = ['1', '9.9', '100'];
const MOST_PREVIEWED = 6;

const valuesOf = ({ exchange_rate, markup_percent, markup_fixed, rounding }: Connection) => ({
  exchange_rate: exchange_rate ?? '',
  markup_percent,
  markup_fixed,
  rounding,
});

type Values = ReturnType<typeof valuesOf>;

const rulesOf = ({ exchange_rate, markup_percent, markup_fixed, rounding }: Values) => ({
  exchange_rate: exchange_rate || null,
  markup_percent: markup_percent || '0',
  markup_fixed: markup_fixed || '0',
  rounding,
});

export function PricingButton({ connection }: { connection: Connection }) {
  const { currency } = useSession();

  return (
    <FormButton
      label={t('Change pricing', '调整定价')}
      submitLabel={t('Save and reprice', '保存并更新售价')}
      size="xl"
      initial={valuesOf(connection)}
      fields={(form) => (
        <>
          <SimpleGrid cols={2}>
            <DecimalField
              label={t('Markup', '加价比例')}
              unit="%"
              data-autofocus
              {...form.getInputProps('markup_percent')}
            />
            <DecimalField label={t('Then add', '固定加价')} unit={currency} {...form.getInputProps('markup_fixed')} />
            <NativeSelect
              label={t('Rounding', '取整方式')}
              data={optionsOf(ROUNDINGS)}
              {...form.getInputProps('rounding')}
            />
            {connection.currency !== currency && (
              <DecimalField
                label={t(
                  `1 ${connection.currency ?? 'unit'} is worth`,
                  `汇率：1 ${connection.currency ?? '单位'} 等于`,
                )}
                unit={currency}
                {...form.getInputProps('exchange_rate')}
              />
            )}
          </SimpleGrid>
          <Preview connection={connection} values={form.values} />
        </>
      )}
      act={(values) => api.call('PATCH /connections/:id', { params: { id: connection.id }, body: rulesOf(values) })}
      doneMessage={t('Saved', '已保存')}
    />
  );
}

function Preview({ connection: { id, currency }, values }: { connection: Connection; values: Values }) {
  const [settled] = useDebouncedValue(values, 300);
  const hasGoods = api.useRead('GET /mappings', { query: { connection_id: id, limit: 1 } }).data?.items.length;
  const preview = api.useRead(
    'POST /connections/:id/price-preview',
    { params: { id }, body: { ...rulesOf(settled), supplier_prices: hasGoods ? undefined : SAMPLE_PRICES } },
    { placeholderData: keepPreviousData, enabled: hasGoods !== undefined },
  );

  return (
    <Loaded query={preview}>
      {({ items }) => (
        <DataTable
          rows={items.slice(0, MOST_PREVIEWED)}
          columns={[
            {
              title: t('Preview', '价格预览'),
              cell: ({ sku }) => (sku ? `${localized(sku.title)} (${codeAsName(sku.sku_code)})` : t('Example', '示例')),
            },
            {
              title: t("Supplier's price", '供货价'),
              right: true,
              cell: ({ supplier_price }) => <Money amount={supplier_price} currency={currency} />,
            },
            { title: t('Cost', '成本'), right: true, cell: ({ cost }) => <Money amount={cost} /> },
            { title: t('Price now', '当前售价'), right: true, cell: ({ sku }) => <Money amount={sku?.price} /> },
            {
              title: t('New price', '新售价'),
              right: true,
              cell: ({ price, sku }) =>
                sku?.is_price_pinned ? (
                  <Note>{t('Set by hand: kept', '手动定价，不变')}</Note>
                ) : (
                  <Money amount={price} />
                ),
            },
          ]}
        />
      )}
    </Loaded>
  );
}
