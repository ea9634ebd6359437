import { Checkbox, MultiSelect, NativeSelect, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import type { Item } from '../api.js';
import { useLevelOptions } from '../kit/choices.js';
import { DecimalField, Pair, plainDecimal, WholeField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { ProductsPicker } from '../kit/product-picker.js';
import { useSession } from '../kit/session.js';
import { type Glossary, optionsOf } from '../kit/words.js';
import { blankIfZero, PeriodFields, usePeriod } from './parts.js';

export type Coupon = Item<'GET /coupons'>;

const TYPES = {
  fixed: ['An amount off the order', '整单立减'],
  per_item: ['An amount off each unit', '每件立减'],
  percent: ['A percentage off', '按比例减'],
} satisfies Glossary;

export const BUYERS = {
  all: ['Everyone', '所有人'],
  member: ['Members only', '仅限会员'],
  guest: ['Guests only', '仅限游客'],
} satisfies Glossary;

export const buyersOf = ({ buyer_kinds: [only, other] }: Coupon) => (only && (other ?? only) === only ? only : 'all');

export function useCouponForm(coupon?: Coupon) {
  const period = usePeriod();
  const isPerItem = coupon?.type === 'fixed' && coupon.per_item_discount;

  const initial = {
    code: coupon?.code ?? '',
    note: coupon?.note ?? '',
    type: (isPerItem ? 'per_item' : (coupon?.type ?? 'fixed')) as keyof typeof TYPES,
    value: plainDecimal(coupon?.value ?? null),
    min_amount: blankIfZero(coupon?.min_amount),
    max_discount: blankIfZero(coupon?.max_discount),
    usage_limit: blankIfZero(coupon?.usage_limit),
    per_user_limit: blankIfZero(coupon?.per_user_limit),
    products: coupon?.products ?? [],
    buyers: (coupon ? buyersOf(coupon) : 'all') as keyof typeof BUYERS,
    level_ids: coupon?.level_ids.map(String) ?? [],
    excludes_tier_prices: coupon?.excludes_tier_prices ?? false,
    ...period.valuesOf(coupon),
  };

  const toBody = ({ type, products, buyers, ...values }: typeof initial) => ({
    ...values,
    ...period.bodyOf(values),
    type: type === 'per_item' ? ('fixed' as const) : type,
    per_item_discount: type === 'per_item',
    min_amount: values.min_amount || '0',
    max_discount: values.max_discount || '0',
    usage_limit: Number(values.usage_limit),
    per_user_limit: Number(values.per_user_limit),
    product_ids: products.map(({ id }) => id),
    buyer_kinds: buyers === 'all' ? [] : [buyers],
    level_ids: buyers === 'guest' ? [] : values.level_ids.map(Number),
  });

  return { initial, toBody, fields: (form: FormState<typeof initial>) => <CouponFields form={form} /> };
}

function CouponFields<Values extends { type: string; buyers: string }>({ form }: { form: FormState<Values> }) {
  const { currency } = useSession();
  const levels = useLevelOptions();
  const noLimit = t('No limit', '不限');

  return (
    <>
      <Pair>
        <TextInput
          label={t('Code', '优惠码')}
          description={t('What buyers type. Capitals matter.', '买家结账时输入，区分大小写。')}
          required
          autoComplete="off"
          data-autofocus
          {...form.getInputProps('code')}
        />
        <TextInput label={t('Note to yourself', '备注')} autoComplete="off" {...form.getInputProps('note')} />
        <NativeSelect label={t('Kind', '优惠方式')} data={optionsOf(TYPES)} {...form.getInputProps('type')} />
        <DecimalField
          label={t('Takes off', '减免')}
          required
          unit={form.values.type === 'percent' ? '%' : currency}
          {...form.getInputProps('value')}
        />
        <DecimalField
          label={t('Least spent', '满多少可用')}
          placeholder={noLimit}
          unit={currency}
          {...form.getInputProps('min_amount')}
        />
        <DecimalField
          label={t('Most taken off', '最多减免')}
          placeholder={noLimit}
          unit={currency}
          {...form.getInputProps('max_discount')}
        />
        <WholeField
          label={t('Uses in all', '总次数')}
          min={0}
          placeholder={noLimit}
          {...form.getInputProps('usage_limit')}
        />
        <WholeField
          label={t('Uses by one buyer', '每人次数')}
          min={0}
          placeholder={noLimit}
          {...form.getInputProps('per_user_limit')}
        />
      </Pair>
      <ProductsPicker label={t('Products', '适用商品')} {...form.getInputProps('products')} />
      <Pair>
        <NativeSelect label={t('Buyers', '适用买家')} data={optionsOf(BUYERS)} {...form.getInputProps('buyers')} />
        {levels.length > 0 && form.values.buyers !== 'guest' && (
          <MultiSelect
            label={t('Only these levels', '限定会员等级')}
            data={levels}
            {...form.getInputProps('level_ids')}
          />
        )}
      </Pair>
      <Checkbox
        label={t('Not on lines that have a quantity price', '不与批发价同享')}
        {...form.getInputProps('excludes_tier_prices', { type: 'checkbox' })}
      />
      <PeriodFields form={form} />
    </>
  );
}
