import { Checkbox, NativeSelect, Stack, Switch, TagsInput } from '@mantine/core';
import { useLocation, useParams } from 'wouter';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { ProductChannels } from '../channels/product-channels.js';
import { PageForm } from '../editing/page-form.js';
import { RichTextField } from '../editing/rich-text-field.js';
import { TextsField, WritingLanguage, WritingSwitch } from '../editing/texts.js';
import { ViewInShop } from '../editing/view-in-shop.js';
import { LinkButton } from '../kit/buttons.js';
import { useLeafCategoryOptions } from '../kit/choices.js';
import { SlugField, SortField, WholeField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { ImagesField } from '../kit/images.js';
import { Page, Section } from '../kit/page.js';
import { Status } from '../kit/status.js';
import { Note } from '../kit/values.js';
import { ProductSources } from '../suppliers/sources.js';
import { OrderFormFields } from './order-form.js';
import { changeProduct, createProduct, type ProductValues, takesForm, valuesOf } from './product-values.js';
import { SkuFields } from './sku-fields.js';
import { type Product, SALE_STATUSES, saleStatusOf } from './words.js';

/** `/products/new` adds one. */
export function ProductPage() {
  const { id } = useParams<{ id: string }>();
  const query = api.useRead('GET /products/:id', { params: { id: Number(id) } }, { enabled: id !== 'new' });
  return id === 'new' ? <Editor /> : <Loaded query={query}>{(product) => <Editor product={product} />}</Loaded>;
}

function Editor({ product }: { product?: Product }) {
  const [, navigate] = useLocation();
  const isInShop =
    product && saleStatusOf(product) === 'on_sale' && product.skus.some((sku) => saleStatusOf(sku) === 'on_sale');

  return (
    <Page
      title={product ? localized(product.title) : t('Add a product', '添加商品')}
      badge={product && <Status of={SALE_STATUSES} value={saleStatusOf(product)} />}
      back={{ to: '/products', label: t('Products', '商品') }}
      actions={
        product && (
          <>
            <LinkButton to={`/orders?product_id=${product.id}`}>{t('Its orders', '相关订单')}</LinkButton>
            {isInShop && <ViewInShop path={`/products/${encodeURIComponent(product.slug)}`} />}
          </>
        )
      }
    >
      <WritingLanguage sample={product?.title}>
        <PageForm
          stored={product}
          valuesOf={valuesOf}
          save={(values, opened) => (product ? changeProduct(product.id, values, opened) : createProduct(values))}
          onSaved={({ id }) => product || navigate(`/products/${id}`, { replace: true })}
        >
          {(form) => (
            <div className="editor-columns">
              <MainFields form={form} product={product} />
              <SellingFields form={form} product={product} />
            </div>
          )}
        </PageForm>
      </WritingLanguage>
      {product && <ProductChannels productId={product.id} />}
      {product?.skus.some(({ supply }) => supply === 'supplier') && (
        <Section title={t('Sources', '货源')}>
          <ProductSources productId={product.id} />
        </Section>
      )}
    </Page>
  );
}

interface FieldsProps {
  form: FormState<ProductValues>;
  product: Product | undefined;
}

function MainFields({ form, product }: FieldsProps) {
  return (
    <Stack>
      <Section title={t('Title and pictures', '名称与图片')} actions={<WritingSwitch />}>
        <TextsField label={t('Title', '名称')} required {...form.getInputProps('title')} />
        <TextsField label={t('Summary', '简介')} rows={2} {...form.getInputProps('description')} />
        <Note>
          {t(
            'One language is enough. Traditional Chinese is made from Simplified unless you write it.',
            '填写一种语言即可。繁体未填写时，由简体自动转换。',
          )}
        </Note>
        <ImagesField {...form.getInputProps('images')} />
      </Section>

      <SkuFields form={form} product={product} />
      {takesForm(form.values) && <OrderFormFields form={form} />}

      <Section title={t('Details', '商品详情')} actions={<WritingSwitch />}>
        <RichTextField label={t('Details', '商品详情')} {...form.getInputProps('content')} />
      </Section>

      <Section title={t('Instructions', '使用说明')} actions={<WritingSwitch />}>
        <Note>{t('Buyers see these only once their goods are delivered.', '发货之后买家才能看到。')}</Note>
        <RichTextField label={t('Instructions', '使用说明')} {...form.getInputProps('instructions')} />
      </Section>
    </Stack>
  );
}

function SellingFields({ form, product }: FieldsProps) {
  const categories = useLeafCategoryOptions();

  return (
    <Stack>
      <Section title={t('In the shop', '上架设置')}>
        <Switch label={t('Put it on sale', '上架销售')} {...form.getInputProps('is_active', { type: 'checkbox' })} />
        <NativeSelect
          label={t('Category', '分类')}
          data={[{ value: '', label: t('None', '未分类') }, ...categories]}
          {...form.getInputProps('category_id')}
        />
        <TagsInput label={t('Tags', '标签')} acceptValueOnBlur {...form.getInputProps('tags')} />
        <SortField {...form.getInputProps('sort_order')} />
        {product && (
          <SlugField
            label={t('Its address ends in', '网址结尾')}
            description={t('Changing it breaks links that were shared.', '修改后，已分享的链接会失效。')}
            {...form.getInputProps('slug')}
          />
        )}
      </Section>

      <Section title={t('Who may buy, and how many', '购买限制')}>
        <Checkbox
          label={t('Members only', '仅限会员购买')}
          {...form.getInputProps('is_members_only', { type: 'checkbox' })}
        />
        <div className="field-row">
          <WholeField label={t('Least in an order', '每单最少')} min={1} {...form.getInputProps('min_quantity')} />
          <WholeField
            label={t('Most in an order', '每单最多')}
            min={1}
            placeholder={t('No limit', '不限')}
            {...form.getInputProps('max_quantity')}
          />
        </div>
      </Section>
    </Stack>
  );
}
