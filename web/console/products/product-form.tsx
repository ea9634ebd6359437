import { Checkbox, NativeSelect, TagsInput } from '@mantine/core';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { useLeafCategoryOptions } from '../kit/choices.js';
import { EditButton } from '../kit/edit.js';
import { DecimalField, LocalizedField, numberOrNull, Pair, SlugField, SortField, type Texts } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { ImagesField } from '../kit/images.js';
import { useSession } from '../kit/session.js';
import { optionsOf } from '../kit/words.js';
import { SupplyFields, supplyBody, supplyValues } from './supply-fields.js';
import { FULFILLMENTS, type Product } from './words.js';

function CategoryField(props: { value?: string; onChange(event: unknown): void }) {
  const categories = useLeafCategoryOptions();

  return (
    <NativeSelect
      label={t('Category', '分类')}
      data={[{ value: '', label: t('None', '未分类') }, ...categories]}
      {...props}
    />
  );
}

export function AddProductButton() {
  const [, navigate] = useLocation();
  const { currency } = useSession();
  const texts: Texts = {};

  return (
    <FormButton
      primary
      size="lg"
      label={t('Add a product', '添加商品')}
      submitLabel={t('Add', '添加')}
      explanation={t(
        'Images, more SKUs and discounts can be added on its page afterwards.',
        '图片、更多规格和优惠可以稍后在商品页面添加。',
      )}
      initial={{
        title: texts,
        description: texts,
        category_id: '',
        price: '',
        goods: supplyValues('cards'),
        is_active: true,
      }}
      fields={(form) => (
        <>
          <LocalizedField label={t('Title', '名称')} required {...form.getInputProps('title')} />
          <LocalizedField label={t('Summary', '简介')} rows={2} {...form.getInputProps('description')} />
          <Pair>
            <DecimalField label={t('Price', '售价')} required unit={currency} {...form.getInputProps('price')} />
            <CategoryField {...form.getInputProps('category_id')} />
          </Pair>
          <SupplyFields
            supplies={['cards', 'text', 'manual']}
            value={form.values.goods}
            onChange={(goods) => form.setValues({ goods })}
          />
          <Checkbox
            label={t('Put it on sale now', '立即上架')}
            {...form.getInputProps('is_active', { type: 'checkbox' })}
          />
        </>
      )}
      act={({ price, goods, category_id, ...product }) =>
        api.call('POST /products', {
          body: {
            ...product,
            category_id: numberOrNull(category_id),
            fulfillment_type: goods.supply === 'manual' ? 'manual' : 'auto',
            skus: [{ price, ...supplyBody(goods) }],
          },
        })
      }
      onDone={({ id }) => navigate(`/products/${id}`)}
    />
  );
}

const valuesOf = ({ title, description, content, images, tags, slug, fulfillment_type, ...product }: Product) => ({
  title,
  description,
  content,
  images,
  tags,
  slug,
  fulfillment_type,
  category_id: String(product.category_id ?? ''),
  sort_order: String(product.sort_order),
});

function ProductFields({ form, product }: { form: FormState<ReturnType<typeof valuesOf>>; product: Product }) {
  const retypingNote = t(
    'Every SKU changes with it. Stock delivered by hand starts at 0, and cards are kept.',
    '所有规格会随之改变。人工发货的库存从 0 开始，已有卡密会保留。',
  );

  return (
    <>
      <LocalizedField label={t('Title', '名称')} required {...form.getInputProps('title')} />
      <LocalizedField label={t('Summary', '简介')} rows={2} {...form.getInputProps('description')} />
      <LocalizedField
        label={t('Details, as text or HTML', '详情，可用 HTML')}
        rows={6}
        {...form.getInputProps('content')}
      />
      <ImagesField {...form.getInputProps('images')} />
      <Pair>
        <CategoryField {...form.getInputProps('category_id')} />
        <TagsInput label={t('Tags', '标签')} {...form.getInputProps('tags')} />
        <SlugField required {...form.getInputProps('slug')} />
        <SortField {...form.getInputProps('sort_order')} />
      </Pair>
      <NativeSelect
        label={t('Delivery', '发货类型')}
        description={form.values.fulfillment_type !== product.fulfillment_type && retypingNote}
        disabled={product.skus.some(({ supply }) => supply === 'supplier')}
        data={optionsOf(FULFILLMENTS)}
        {...form.getInputProps('fulfillment_type')}
      />
    </>
  );
}

export function EditProductButton({ product }: { product: Product }) {
  return (
    <EditButton
      size="xl"
      label={t('Edit the product', '编辑商品')}
      initial={valuesOf(product)}
      fields={(form) => <ProductFields form={form} product={product} />}
      toBody={(values) => ({
        ...values,
        category_id: numberOrNull(values.category_id),
        sort_order: Number(values.sort_order),
      })}
      save={(body) => api.call('PATCH /products/:id', { params: { id: product.id }, body })}
    />
  );
}
