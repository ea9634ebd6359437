import { Box, NativeSelect } from '@mantine/core';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Item } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { categoryOptions } from '../kit/choices.js';
import { EditButton } from '../kit/edit.js';
import { LocalizedField, numberOrNull, Pair, SlugField, SortField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { IconField, WithIcon } from '../kit/images.js';
import { Actions } from '../kit/page.js';
import { DataTable } from '../kit/table.js';
import { To } from '../kit/values.js';

type Category = Item<'GET /categories'>;

const valuesOf = (category?: Category) => ({
  name: category?.name ?? {},
  slug: category?.slug ?? '',
  icon: category?.icon ?? '',
  parent_id: String(category?.parent_id ?? ''),
  sort_order: String(category?.sort_order ?? 0),
});

type Values = ReturnType<typeof valuesOf>;

const toBody = (values: Values) => ({
  ...values,
  slug: values.slug || undefined,
  parent_id: numberOrNull(values.parent_id),
  sort_order: Number(values.sort_order),
});

function CategoryFields({ form, id }: { form: FormState<Values>; id?: number }) {
  const parents = api
    .useRead('GET /categories')
    .data?.items.filter((other) => other.parent_id === null && other.id !== id);

  return (
    <>
      <LocalizedField label={t('Name', '名称')} required {...form.getInputProps('name')} />
      <Pair>
        <SortField {...form.getInputProps('sort_order')} />
        {id && <SlugField required {...form.getInputProps('slug')} />}
      </Pair>
      <NativeSelect
        label={t('Inside', '上级分类')}
        description={t(
          'A category holds either products or subcategories.',
          '一个分类只能放商品或子分类，不能两者都有。',
        )}
        data={[{ value: '', label: t('Top level', '无') }, ...categoryOptions(parents)]}
        {...form.getInputProps('parent_id')}
      />
      <IconField {...form.getInputProps('icon')} />
    </>
  );
}

function asTree(categories: Category[]): Category[] {
  const inside = (id: number | null) => categories.filter(({ parent_id }) => parent_id === id);
  return inside(null).flatMap((top) => [top, ...inside(top.id)]);
}

export function Categories() {
  return (
    <>
      <Actions>
        <FormButton
          label={t('Add a category', '添加分类')}
          submitLabel={t('Add', '添加')}
          initial={valuesOf()}
          fields={(form) => <CategoryFields form={form} />}
          act={(values) => api.call('POST /categories', { body: toBody(values) })}
        />
      </Actions>
      <Loaded query={api.useRead('GET /categories')}>
        {({ items }) => (
          <DataTable
            rows={asTree(items)}
            empty={t('No categories yet', '暂无分类')}
            columns={[
              {
                title: t('Category', '分类'),
                cell: ({ parent_id, icon, name }) => (
                  <Box pl={parent_id ? 'lg' : 0}>
                    <WithIcon icon={icon}>{localized(name)}</WithIcon>
                  </Box>
                ),
              },
              { title: t('Sort order', '排序'), right: true, cell: ({ sort_order }) => sort_order },
              {
                title: t('Products', '商品数'),
                right: true,
                cell: ({ id, product_count }) => <To to={`/products?category=${id}`}>{product_count}</To>,
              },
              { title: '', cell: (category) => <CategoryActions category={category} /> },
            ]}
          />
        )}
      </Loaded>
    </>
  );
}

function CategoryActions({ category }: { category: Category }) {
  const params = { id: category.id };
  return (
    <Actions>
      <EditButton
        initial={valuesOf(category)}
        fields={(form) => <CategoryFields form={form} id={category.id} />}
        toBody={toBody}
        save={(body) => api.call('PATCH /categories/:id', { params, body })}
      />
      <FormButton
        danger
        label={t('Delete', '删除')}
        about={localized(category.name)}
        explanation={t('Only an empty category can be deleted.', '只能删除空的分类。')}
        act={() => api.call('DELETE /categories/:id', { params })}
      />
    </Actions>
  );
}
