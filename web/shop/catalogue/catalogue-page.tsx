import { ActionIcon, Stack, TextInput, VisuallyHidden } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconLayoutGrid, IconList, IconSearch } from '@tabler/icons-react';
import { useState } from 'react';
import { useSearchParams } from 'wouter';
import { inSimplified, localized, t } from '../../shared/language.js';
import { recall, remember } from '../../shared/preferences.js';
import { Empty } from '../../shared/states.js';
import { api, useStorefront } from '../api.js';
import { Welcome } from '../brand/welcome.js';
import { useSlug, useTitle } from '../parts/page.js';
import { Paged } from '../parts/paged.js';
import { type Category, CategoryChips, CategoryName } from './categories.js';
import { GoodsGrid, GoodsList, type Summary } from './goods.js';

const ALL = 'all';

export function CataloguePage() {
  const storefront = useStorefront();
  const categories = api.useRead('GET /categories');
  const all = categories.data?.items ?? [];

  // The filter is in the address, so Back from a product returns to the same list.
  const [address, setAddress] = useSearchParams();
  const typed = address.get('search') ?? '';
  const [search] = useDebouncedValue(typed, 250);
  const slug = useSlug();
  const named = address.get('category');
  const chosen = all.find((category) => (named ? String(category.id) === named : category.slug === slug));
  useTitle(localized(chosen?.name));

  const [preferredLayout, setPreferredLayout] = useState(recall('layout'));
  const isList = (preferredLayout ?? storefront.data?.layout) === 'list';
  const Goods = isList ? GoodsList : GoodsGrid;

  function filterBy(name: string, value: string | number | undefined) {
    const next = new URLSearchParams(address);
    if (value) next.set(name, String(value));
    else next.delete(name);
    setAddress(next, { replace: true });
  }

  function switchLayout() {
    const other = isList ? 'grid' : 'list';
    remember('layout', other);
    setPreferredLayout(other);
  }

  const nothing = search
    ? t('Nothing matches your search', '没有找到相关商品')
    : t('Nothing is on sale yet', '暂无商品');
  const otherLayout = isList ? t('Show as a grid', '网格视图') : t('Show as a list', '列表视图');

  return (
    // Hidden until its top is known, so that nothing jumps from under a finger.
    <Stack gap="lg" display={storefront.isPending || categories.isPending ? 'none' : undefined}>
      <VisuallyHidden component="h1">{t('Goods', '全部商品')}</VisuallyHidden>
      {storefront.data && <Welcome storefront={storefront.data} />}

      <div className="toolbar">
        <TextInput
          type="search"
          aria-label={t('Search', '搜索商品')}
          placeholder={t('Search the shop', '搜索商品')}
          leftSection={<IconSearch size={18} />}
          radius="xl"
          maxLength={200}
          value={typed}
          onChange={(event) => filterBy('search', event.target.value)}
        />
        <ActionIcon
          variant="default"
          size={42}
          radius="xl"
          aria-label={otherLayout}
          title={otherLayout}
          onClick={switchLayout}
        >
          {isList ? <IconLayoutGrid size={18} /> : <IconList size={18} />}
        </ActionIcon>
        <CategoryChips all={all} chosen={chosen} onChoose={(id) => filterBy('category', id ?? (slug && ALL))} />
      </div>

      <Paged
        name={['products', search, chosen?.id]}
        load={(before) => findGoods(search, chosen?.id, before)}
        empty={<Empty title={nothing} />}
      >
        {(products) =>
          search || all.length === 0 ? (
            <Goods products={products} />
          ) : (
            groupsOf(products, all).map(({ category, products }) => (
              <section key={category?.id ?? ALL} className="goods-group">
                <h2>{category ? <CategoryName category={category} /> : t('More goods', '其他商品')}</h2>
                <Goods products={products} />
              </section>
            ))
          )
        }
      </Paged>
    </Stack>
  );
}

async function findGoods(search: string, category_id: number | undefined, before: number | undefined) {
  const find = (words: string) =>
    api.call('GET /products', { query: { search: words, category_id, order: 'category', before, limit: 48 } });

  const page = await find(search);
  return page.items.length === 0 && inSimplified(search) !== search ? find(inSimplified(search)) : page;
}

function groupsOf(products: Summary[], categories: Category[]) {
  return [...new Set(products.map(({ category_id }) => category_id))].map((categoryId) => ({
    category: categories.find(({ id }) => id === categoryId),
    products: products.filter(({ category_id }) => category_id === categoryId),
  }));
}
