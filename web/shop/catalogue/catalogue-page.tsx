import { Button, Group, Paper, SimpleGrid, Stack, Text, TextInput, VisuallyHidden } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import { Link, useSearchParams } from 'wouter';
import { formatMoney } from '../../shared/format.js';
import { localized, t } from '../../shared/language.js';
import { Empty } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { Price } from '../parts/facts.js';
import { useTitle } from '../parts/page.js';
import { Paged } from '../parts/paged.js';
import { DeliveryKind } from './delivery-kind.js';
import { ownImages, Picture } from './picture.js';

export function CataloguePage() {
  useTitle();
  // The filter is in the address, so Back from a product returns to the same list.
  const [address, setAddress] = useSearchParams();
  const typed = address.get('search') ?? '';
  const [search] = useDebouncedValue(typed, 250);
  const category_id = Number(address.get('category')) || undefined;

  function filterBy(name: string, value: string | number | undefined) {
    const next = new URLSearchParams(address);
    if (value) next.set(name, String(value));
    else next.delete(name);
    setAddress(next, { replace: true });
  }

  const nothing = search
    ? t('Nothing matches your search', '没有找到相关商品')
    : t('Nothing is on sale yet', '暂无商品');
  return (
    <Stack>
      <VisuallyHidden component="h1">{t('Goods', '全部商品')}</VisuallyHidden>
      <TextInput
        type="search"
        aria-label={t('Search', '搜索商品')}
        placeholder={t('Search the shop', '搜索商品')}
        leftSection={<IconSearch size={18} />}
        maxLength={200}
        value={typed}
        onChange={(event) => filterBy('search', event.target.value)}
      />
      <Categories chosenId={category_id} onChoose={(id) => filterBy('category', id)} />

      <Paged
        name={['products', search, category_id]}
        load={(before) => api.call('GET /products', { query: { search, category_id, before, limit: 24 } })}
        empty={<Empty title={nothing} />}
      >
        {(products) => (
          <SimpleGrid cols={{ base: 2, sm: 3, md: 4 }} spacing={{ base: 'sm', sm: 'lg' }}>
            {products.map((product) => (
              <ProductCard key={product.id} product={product} />
            ))}
          </SimpleGrid>
        )}
      </Paged>
    </Stack>
  );
}

function Categories({ chosenId, onChoose }: { chosenId?: number; onChoose(id?: number): void }) {
  const all = api.useRead('GET /categories').data?.items ?? [];
  const chosen = all.find(({ id }) => id === chosenId);
  const topId = chosen?.parent_id ?? chosen?.id;
  const children = all.filter(({ parent_id }) => parent_id === topId);

  const chip = (id: number | undefined, name: string, isOn: boolean, size = 'sm') => (
    <Button
      key={id}
      size={size}
      radius="xl"
      variant={isOn ? 'filled' : 'default'}
      aria-pressed={isOn}
      onClick={() => onChoose(id)}
    >
      {name}
    </Button>
  );

  if (all.length === 0) return null;
  return (
    <>
      <div className="side-scroll">
        {chip(undefined, t('All', '全部'), !chosen)}
        {all.filter(({ parent_id }) => !parent_id).map(({ id, name }) => chip(id, localized(name), id === topId))}
      </div>
      {children.length > 0 && (
        <div className="side-scroll">
          {children.map(({ id, name }) => chip(id, localized(name), id === chosenId, 'xs'))}
        </div>
      )}
    </>
  );
}

function ProductCard({ product }: { product: Reply<'GET /products'>['items'][number] }) {
  const title = localized(product.title);
  return (
    <Paper
      component={Link}
      href={`/products/${encodeURIComponent(product.slug)}`}
      className="plain-link"
      p={0}
      display="flex"
      style={{ flexDirection: 'column', overflow: 'hidden' }}
    >
      <Picture id={product.id} title={title} image={ownImages(product.images)[0]} ratio={16 / 9} />
      <Stack gap={6} p="sm" flex={1}>
        <Text fw={600} lh={1.3} lineClamp={2}>
          {title}
        </Text>
        <DeliveryKind type={product.fulfillment_type} />
        <Group gap="0 8px" align="baseline" mt="auto">
          <Price amount={product.price} size="lg" c={product.in_stock ? undefined : 'dimmed'} />
          {product.original_price && (
            <Text component="s" size="xs" c="dimmed">
              {formatMoney(product.original_price)}
            </Text>
          )}
          {!product.in_stock && (
            <Text size="xs" fw={600} c="dimmed" ml="auto">
              {t('Sold out', '已售罄')}
            </Text>
          )}
        </Group>
      </Stack>
    </Paper>
  );
}
