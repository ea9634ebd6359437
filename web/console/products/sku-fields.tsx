import { Button, Checkbox, Group, Paper, SegmentedControl, Stack, Text, TextInput } from '@mantine/core';
import { randomId } from '@mantine/hooks';
import { useState } from 'react';
import { localized, t } from '../../shared/language.js';
import { ImportButton } from '../cards/import.js';
import { TextsField } from '../editing/texts.js';
import { LinkButton } from '../kit/buttons.js';
import { useLevels } from '../kit/choices.js';
import { DecimalField, plainDecimal, RemoveButton, WholeField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { Section } from '../kit/page.js';
import { useSession } from '../kit/session.js';
import { Status, Tag } from '../kit/status.js';
import { Note } from '../kit/values.js';
import { optionsOf } from '../kit/words.js';
import { isResold, type ProductValues, type SkuValues, skuValuesOf } from './product-values.js';
import { SUPPLY_HINTS, SupplyFields, supplyValues } from './supply-fields.js';
import {
  FULFILLMENTS,
  type Product,
  SALE_STATUSES,
  type Sku,
  skuName,
  skuStatusOf,
  stockOf,
  variantOf,
} from './words.js';

interface Props {
  form: FormState<ProductValues>;
  product: Product | undefined;
}

type RowProps = Props & { sku: SkuValues; index: number };

export function SkuFields({ form, product }: Props) {
  const { fulfillment_type, skus } = form.values;

  /** Stock that is delivered by hand starts at 0 for goods on sale already, so that nothing sells by surprise. */
  function retype(type: Product['fulfillment_type']) {
    const goodsOf = ({ id }: SkuValues) => {
      const stored = type === product?.fulfillment_type ? product.skus.find((sku) => sku.id === id) : undefined;
      return id && !stored && type === 'manual' ? supplyValues('manual', 0) : skuValuesOf(type, stored).goods;
    };
    form.setValues({ fulfillment_type: type, skus: skus.map((sku) => ({ ...sku, goods: goodsOf(sku) })) });
  }

  const delivery = (
    <SegmentedControl
      size="xs"
      aria-label={t('Delivery', '发货类型')}
      disabled={isResold(form.values)}
      data={optionsOf(FULFILLMENTS)}
      value={fulfillment_type}
      onChange={(type) => retype(type as Product['fulfillment_type'])}
    />
  );

  return (
    <Section title={t('SKUs and prices', '规格与价格')} actions={delivery}>
      {skus.map((sku, index) => (
        <SkuRow key={sku.row} form={form} product={product} sku={sku} index={index} />
      ))}
      <Button variant="default" onClick={() => form.insertListItem('skus', skuValuesOf(fulfillment_type))}>
        {t('Add a SKU', '添加规格')}
      </Button>
    </Section>
  );
}

function SkuRow({ form, product, sku, index }: RowProps) {
  const { currency } = useSession();
  const [showsMore, setShowsMore] = useState(sku.tiers.length + Object.keys(sku.level_prices).length > 0);
  const input = (name: keyof SkuValues) => form.getInputProps(`skus.${index}.${name}`);
  const stored = product?.skus.find(({ id }) => id === sku.id);
  const { supply } = sku.goods;
  const isOneOfSeveral = form.values.skus.length > 1;

  return (
    <Paper withBorder p="sm" role="group" aria-label={t(`SKU ${index + 1}`, `规格 ${index + 1}`)}>
      <Stack gap="sm">
        {product && stored && <Standing product={product} sku={stored} />}
        <div className="field-row">
          <TextsField
            label={t('Name', '规格名称')}
            placeholder={(stored && variantOf(stored)) || t('1 month', '如“月卡”')}
            required={isOneOfSeveral && !stored}
            {...input('spec_values')}
          />
          <DecimalField label={t('Price', '售价')} required unit={currency} {...input('price')} />
          <DecimalField
            label={t('Cost', '成本')}
            unit={currency}
            disabled={supply === 'supplier'}
            placeholder={t('Optional', '选填')}
            {...input('cost')}
          />
          <SupplyFields
            supplies={supply === 'cards' || supply === 'text' ? ['cards', 'text'] : [supply]}
            hasText={stored?.has_text}
            value={sku.goods}
            onChange={(goods) => form.setFieldValue(`skus.${index}.goods`, goods)}
          />
        </div>
        {showsMore && <MoreFields form={form} product={product} sku={sku} index={index} />}
        <Group gap="xs">
          <Text size="xs" c="dimmed" flex="1 1 12rem">
            {t(...SUPPLY_HINTS[supply])}
            {supply === 'cards' && !stored && t(' Import them after saving.', '保存后即可导入。')}
            {supply === 'supplier' &&
              t(" A price that you set stops following the supplier's.", '手动改价后，售价不再跟随供货价。')}
          </Text>
          {!showsMore && (
            <Button size="xs" variant="subtle" onClick={() => setShowsMore(true)}>
              {t('Discounts and code', '阶梯价、会员价与编码')}
            </Button>
          )}
          {stored && (isOneOfSeveral || !stored.is_active) && (
            <Checkbox
              label={t('Sell this SKU', '启用该规格')}
              {...form.getInputProps(`skus.${index}.is_active`, { type: 'checkbox' })}
            />
          )}
          {!stored && isOneOfSeveral && (
            <RemoveButton
              label={t('Remove the SKU', '移除该规格')}
              onClick={() => form.removeListItem('skus', index)}
            />
          )}
        </Group>
      </Stack>
    </Paper>
  );
}

/** How the SKU stands as it was last saved. */
function Standing({ product, sku }: { product: Product; sku: Sku }) {
  return (
    <Group gap="xs">
      <Status of={SALE_STATUSES} value={skuStatusOf(product, sku)} />
      {sku.sells_at_loss && <Tag tone="bad">{t('Below cost: not sold', '低于成本，已停售')}</Tag>}
      {!sku.sells_at_loss && sku.discount_sells_at_loss && (
        <Tag tone="waiting">{t('A discount is below cost', '有优惠价低于成本')}</Tag>
      )}
      <Text size="sm" mr="auto">
        {t('In stock: ', '库存：')}
        <b>{stockOf([sku])}</b>
      </Text>
      {sku.supply === 'cards' && (
        <>
          <ImportButton skuId={sku.id} about={`${localized(product.title)} · ${skuName(sku)}`} />
          <LinkButton to={`/cards?sku=${sku.id}`}>{t('Batches', '批次')}</LinkButton>
        </>
      )}
    </Group>
  );
}

function MoreFields({ form, sku, index }: RowProps) {
  const levels = useLevels();
  const path = `skus.${index}`;

  return (
    <>
      <div className="field-row">
        {levels.map(({ id, name, rate }) => (
          <DecimalField
            key={id}
            label={t(`${localized(name)} price`, `${localized(name)}价`)}
            placeholder={t(`${plainDecimal(rate)}% of the price`, `售价的 ${plainDecimal(rate)}%`)}
            value={sku.level_prices[id] ?? ''}
            onChange={(event) =>
              form.setFieldValue(`${path}.level_prices`, { ...sku.level_prices, [id]: event.target.value })
            }
          />
        ))}
        <TextInput
          label={t('SKU code', 'SKU 编码')}
          placeholder={t('Optional', '选填')}
          {...form.getInputProps(`${path}.sku_code`)}
        />
      </div>
      {sku.tiers.map(({ row }, tier) => (
        <Group key={row} gap="xs" align="flex-end" wrap="nowrap">
          <WholeField
            label={t('From quantity', '满几件')}
            required
            min={2}
            {...form.getInputProps(`${path}.tiers.${tier}.from`)}
          />
          <DecimalField
            label={t('Unit price', '单价')}
            required
            {...form.getInputProps(`${path}.tiers.${tier}.price`)}
          />
          <RemoveButton
            label={t('Remove the tier', '移除该阶梯')}
            onClick={() => form.removeListItem(`${path}.tiers`, tier)}
          />
        </Group>
      ))}
      <Group gap="xs">
        <Button
          size="xs"
          variant="default"
          onClick={() => form.insertListItem(`${path}.tiers`, { row: randomId(), from: '', price: '' })}
        >
          {t('Add a tier', '添加阶梯价')}
        </Button>
        <Note>{t('A lower price for a larger quantity.', '买得越多，单价越低。')}</Note>
      </Group>
    </>
  );
}
