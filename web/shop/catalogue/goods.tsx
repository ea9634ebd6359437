import { Group, Paper, SimpleGrid, Stack, Text } from '@mantine/core';
import { Link } from 'wouter';
import { ownImages } from '../../shared/images.js';
import { localized, t } from '../../shared/language.js';
import type { Reply } from '../api.js';
import { DeliveryKind } from './delivery-kind.js';
import { Picture } from './picture.js';
import { Prices } from './prices.js';
import { Stock } from './stock.js';

export type Summary = Reply<'GET /products'>['items'][number];

export function GoodsGrid({ products }: { products: Summary[] }) {
  return (
    <SimpleGrid cols={{ base: 2, sm: 3, md: 4 }} spacing={{ base: 'sm', sm: 'lg' }}>
      {products.map((product) => (
        <Paper key={product.id} component={Link} {...linkTo(product)} className="plain-link card" p={0}>
          <Cover product={product} ratio={16 / 9} sizes="min(46vw, 270px)" />
          <Stack gap={6} p="sm" flex={1}>
            <Text fw={600} lh={1.3} lineClamp={2}>
              {localized(product.title)}
            </Text>
            <Group gap="2px 8px" justify="space-between">
              <DeliveryKind type={product.fulfillment_type} />
              <Stock units={stockOf(product)} />
            </Group>
            <PricesOf product={product} fontSize={19} />
          </Stack>
          <MembersOnly product={product} />
        </Paper>
      ))}
    </SimpleGrid>
  );
}

export function GoodsList({ products }: { products: Summary[] }) {
  return (
    <Paper p={0} style={{ overflow: 'hidden' }}>
      {products.map((product) => (
        <Link key={product.id} {...linkTo(product)} className="plain-link goods-row">
          <Cover product={product} ratio={4 / 3} sizes="64px" />
          <div>
            <Text fw={600} lh={1.3} lineClamp={2}>
              {localized(product.title)}
            </Text>
            <Group gap="0 8px" mt={2}>
              <DeliveryKind type={product.fulfillment_type} />
              <MembersOnly product={product} />
            </Group>
          </div>
          <div className="figures">
            <PricesOf product={product} fontSize={17} />
            <Stock units={stockOf(product)} />
          </div>
          <span className="chip buy" aria-hidden>
            {product.in_stock ? t('Buy', '购买') : t('View', '查看')}
          </span>
        </Link>
      ))}
    </Paper>
  );
}

export function MembersOnly({ product }: { product: { is_members_only: boolean } }) {
  return product.is_members_only && <span className="tag">{t('Members only', '会员专享')}</span>;
}

const stockOf = ({ in_stock, stock }: Summary) => (in_stock ? stock : 0);

const linkTo = ({ slug, in_stock }: Summary) => ({
  href: `/products/${encodeURIComponent(slug)}`,
  'data-sold-out': !in_stock || undefined,
});

function Cover({ product: { id, title, images }, ...shape }: { product: Summary; ratio: number; sizes: string }) {
  return <Picture id={id} title={localized(title)} image={ownImages(images)[0]} {...shape} />;
}

function PricesOf({ product, fontSize }: { product: Summary; fontSize: number }) {
  const { price, original_price, has_other_prices } = product;
  return <Prices price={price} usual={original_price} isLowestOfSeveral={has_other_prices} fontSize={fontSize} />;
}
