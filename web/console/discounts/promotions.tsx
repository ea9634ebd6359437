import { NativeSelect, Text, TextInput } from '@mantine/core';
import { formatPrice } from '../../shared/format.js';
import { localized, type Phrase, t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { EditButton } from '../kit/edit.js';
import { DecimalField, Pair, plainDecimal } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { Actions } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { ProductPicker } from '../kit/product-picker.js';
import { useSession } from '../kit/session.js';
import { Note, To } from '../kit/values.js';
import { optionsOf } from '../kit/words.js';
import { blankIfZero, Intro, Period, PeriodFields, usePeriod } from './parts.js';

type Promotion = Item<'GET /promotions'>;

const TYPES: Record<Promotion['type'], Phrase> = {
  percent: ['A percentage off', '按比例减'],
  fixed: ['An amount off each unit', '每件立减'],
  special_price: ['A special price', '特价'],
};

export function Promotions() {
  const { initial, toBody, fields } = usePromotionForm();

  return (
    <>
      <Intro
        about={t(
          "A promotion lowers one product's prices by itself, for buyers and for the sites that buy from you.",
          '活动期间商品自动降价，无需优惠码，下游站点采购时同样生效。',
        )}
      >
        <FormButton
          primary
          size="lg"
          label={t('New promotion', '新建活动')}
          submitLabel={t('Save', '保存')}
          initial={initial}
          fields={fields}
          act={(values) => api.call('POST /promotions', { body: toBody(values) })}
        />
      </Intro>
      <PagedTable
        list={usePaged('GET /promotions')}
        empty={t('No promotions yet', '暂无活动')}
        columns={[
          {
            title: t('Product', '商品'),
            cell: ({ product_id, title, name }) => (
              <>
                <To to={`/products/${product_id}`}>{localized(title)}</To>
                <Note>{name}</Note>
              </>
            ),
          },
          { title: t('Discount', '优惠'), cell: (promotion) => <Terms promotion={promotion} /> },
          { title: t('Status', '状态'), cell: (promotion) => <Period of={promotion} /> },
          { title: '', cell: (promotion) => <PromotionActions promotion={promotion} /> },
        ]}
      />
    </>
  );
}

function Terms({ promotion: { type, value, min_amount, stopped_sku_ids, state } }: { promotion: Promotion }) {
  const { currency } = useSession();
  const [amount, least] = [value, min_amount].map((each) => formatPrice(each, currency));
  const stopped = state === 'ended' ? 0 : stopped_sku_ids.length;

  return (
    <>
      {type === 'percent' && t(`${plainDecimal(value)}% off`, `减 ${plainDecimal(value)}%`)}
      {type === 'fixed' && t(`${amount} off each`, `每件减 ${amount}`)}
      {type === 'special_price' && t(`${amount} each`, `特价 ${amount}`)}
      {Number(min_amount) > 0 && <Note>{t(`From ${least} spent`, `满 ${least} 生效`)}</Note>}
      {stopped > 0 && (
        <Text size="xs" c="var(--mantine-color-error)">
          {t(
            `Stops the sale of ${stopped} of its SKUs: the price would be nothing, or below cost.`,
            `有 ${stopped} 个规格的活动价为零或低于成本，活动期间无法售出。`,
          )}
        </Text>
      )}
    </>
  );
}

function PromotionActions({ promotion }: { promotion: Promotion }) {
  const params = { id: promotion.id };
  return (
    <Actions>
      <EditButton
        size="lg"
        {...usePromotionForm(promotion)}
        save={(body) => api.call('PATCH /promotions/:id', { params, body })}
      />
      <FormButton
        danger
        label={t('Delete', '删除')}
        about={localized(promotion.title)}
        explanation={t('Orders keep the prices that it gave them.', '已有订单的价格不受影响。')}
        act={() => api.call('DELETE /promotions/:id', { params })}
      />
    </Actions>
  );
}

function usePromotionForm(promotion?: Promotion) {
  const period = usePeriod();
  const initial = {
    products: promotion ? [{ id: promotion.product_id, title: promotion.title }] : [],
    name: promotion?.name ?? '',
    type: promotion?.type ?? 'percent',
    value: plainDecimal(promotion?.value ?? null),
    min_amount: blankIfZero(promotion?.min_amount),
    ...period.valuesOf(promotion),
  };

  const toBody = ({ products, ...values }: typeof initial) => ({
    ...values,
    ...period.bodyOf(values),
    product_id: products[0]?.id ?? 0,
    min_amount: values.min_amount || '0',
  });

  return { initial, toBody, fields: (form: FormState<typeof initial>) => <PromotionFields form={form} /> };
}

function PromotionFields<Values extends { type: string }>({ form }: { form: FormState<Values> }) {
  const { currency } = useSession();
  const { type } = form.values;

  return (
    <>
      <Pair>
        <ProductPicker label={t('Product', '商品')} required {...form.getInputProps('products')} />
        <TextInput label={t('Name', '活动名称')} autoComplete="off" {...form.getInputProps('name')} />
        <NativeSelect label={t('Kind', '优惠方式')} data={optionsOf(TYPES)} {...form.getInputProps('type')} />
        <DecimalField
          label={type === 'special_price' ? t('Price', '活动价') : t('Takes off', '减免')}
          required
          unit={type === 'percent' ? '%' : currency}
          {...form.getInputProps('value')}
        />
      </Pair>
      <DecimalField
        label={t('Least spent', '满多少生效')}
        description={t(
          'At list price. Of several promotions, the one with the highest that is reached applies.',
          '按原价计算。同一商品有多个活动时，以已达到的最高门槛为准。',
        )}
        placeholder={t('No limit', '不限')}
        unit={currency}
        {...form.getInputProps('min_amount')}
      />
      <PeriodFields form={form} />
    </>
  );
}
