import { Button, Checkbox, Fieldset, Group, Stack, TextInput } from '@mantine/core';
import { randomId } from '@mantine/hooks';
import { localized, t } from '../../shared/language.js';
import { isTranslated } from '../../shared/value-text.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { useLevels } from '../kit/choices.js';
import { EditButton } from '../kit/edit.js';
import {
  DecimalField,
  LocalizedField,
  Pair,
  plainDecimal,
  RemoveButton,
  type Texts,
  WholeField,
} from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { useSession } from '../kit/session.js';
import { SupplyFields, supplyBody, supplyValues } from './supply-fields.js';
import { type Product, type Sku, skuName } from './words.js';

function suppliesOf(product: Product, sku?: Sku): [Sku['supply'], ...Sku['supply'][]] {
  if (sku?.supply === 'supplier') return ['supplier'];
  return product.fulfillment_type === 'manual' ? ['manual'] : ['cards', 'text'];
}

const valuesOf = (product: Product, sku?: Sku) => ({
  // A specification of another shape is kept until a name is typed in its place.
  spec_values: (sku && isTranslated(sku.spec_values) ? sku.spec_values : {}) as Texts,
  sku_code: sku?.sku_code ?? '',
  price: sku?.price ?? '',
  goods: supplyValues(sku?.supply ?? suppliesOf(product)[0], sku?.stock),
  tiers: (sku?.tiers ?? []).map((tier) => ({
    row: randomId(),
    from: String(tier.min_quantity),
    price: tier.unit_price,
  })),
  level_prices: sku?.level_prices ?? {},
  is_active: sku?.is_active ?? true,
});

type Values = ReturnType<typeof valuesOf>;
type SkuForm = FormState<Values>;

const toBody = ({ goods, tiers, level_prices, sku_code, ...plain }: Values) => ({
  ...plain,
  ...supplyBody(goods),
  sku_code: sku_code || undefined,
  tiers: tiers.map(({ from, price }) => ({ min_quantity: Number(from), unit_price: price })),
  level_prices: Object.fromEntries(Object.entries(level_prices).filter(([, price]) => price)),
});

function SkuFields({ form, product, sku }: { form: SkuForm; product: Product; sku?: Sku }) {
  const { currency } = useSession();
  const pinNote = t("A price that you set stops following the supplier's.", '手动改价后，售价不再跟随供货价。');

  return (
    <>
      <LocalizedField label={t('Variant', '规格名称')} {...form.getInputProps('spec_values')} />
      <Pair>
        <DecimalField
          label={t('Price', '售价')}
          description={sku?.supply === 'supplier' && pinNote}
          required
          unit={currency}
          {...form.getInputProps('price')}
        />
        <TextInput label={t('SKU code', 'SKU 编码')} required={Boolean(sku)} {...form.getInputProps('sku_code')} />
      </Pair>
      <SupplyFields
        supplies={suppliesOf(product, sku)}
        hasText={sku?.has_text}
        value={form.values.goods}
        onChange={(goods) => form.setValues({ goods })}
      />
      <Tiers form={form} />
      <LevelPrices form={form} />
      <Checkbox label={t('On sale', '上架')} {...form.getInputProps('is_active', { type: 'checkbox' })} />
    </>
  );
}

function Tiers({ form }: { form: SkuForm }) {
  return (
    <Fieldset legend={t('Quantity discounts', '阶梯价')}>
      <Stack gap="xs" align="flex-start">
        {form.values.tiers.map(({ row }, index) => (
          <Group key={row} gap="xs" align="flex-end" wrap="nowrap">
            <WholeField
              label={t('From quantity', '起购数量')}
              required
              min={2}
              {...form.getInputProps(`tiers.${index}.from`)}
            />
            <DecimalField label={t('Unit price', '单价')} required {...form.getInputProps(`tiers.${index}.price`)} />
            <RemoveButton
              label={t('Remove the tier', '移除该阶梯')}
              onClick={() => form.removeListItem('tiers', index)}
            />
          </Group>
        ))}
        <Button
          size="xs"
          variant="default"
          onClick={() => form.insertListItem('tiers', { row: randomId(), from: '', price: '' })}
        >
          {t('Add a tier', '添加阶梯')}
        </Button>
      </Stack>
    </Fieldset>
  );
}

function LevelPrices({ form }: { form: SkuForm }) {
  const levels = useLevels();
  const prices = form.values.level_prices;
  if (levels.length === 0) return null;

  return (
    <Fieldset legend={t('Prices for member levels', '会员价')}>
      <Pair>
        {levels.map(({ id, name, rate }) => (
          <DecimalField
            key={id}
            label={localized(name)}
            placeholder={t(`${plainDecimal(rate)}% of the price`, `售价的 ${plainDecimal(rate)}%`)}
            value={prices[id] ?? ''}
            onChange={(event) => form.setValues({ level_prices: { ...prices, [id]: event.target.value } })}
          />
        ))}
      </Pair>
    </Fieldset>
  );
}

export function AddSkuButton({ product }: { product: Product }) {
  return (
    <FormButton
      size="lg"
      label={t('Add a SKU', '添加规格')}
      submitLabel={t('Add', '添加')}
      initial={valuesOf(product)}
      fields={(form) => <SkuFields form={form} product={product} />}
      act={(values) => api.call('POST /products/:id/skus', { params: { id: product.id }, body: toBody(values) })}
    />
  );
}

export function EditSkuButton({ product, sku }: { product: Product; sku: Sku }) {
  return (
    <EditButton
      size="lg"
      title={skuName(sku)}
      initial={valuesOf(product, sku)}
      fields={(form) => <SkuFields form={form} product={product} sku={sku} />}
      toBody={toBody}
      save={(body) => api.call('PATCH /skus/:id', { params: { id: sku.id }, body })}
    />
  );
}
