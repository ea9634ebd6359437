import { Anchor, Group, Paper, Stack, Text, Title, UnstyledButton } from '@mantine/core';
import { lazy, Suspense, useState } from 'react';
import { Link } from 'wouter';
import { ownImages } from '../../shared/images.js';
import { localized, t } from '../../shared/language.js';
import { hasCode } from '../../shared/request.js';
import { Loaded, Loading } from '../../shared/states.js';
import { api } from '../api.js';
import { DeadEnd, useSlug, useTitle } from '../parts/page.js';
import { BuyBox, type Product } from './buy-box.js';
import { DeliveryKind } from './delivery-kind.js';
import { MembersOnly } from './goods.js';
import { Picture } from './picture.js';

const RichText = lazy(() => import('./rich-text.js'));

export function ProductPage() {
  const slug = useSlug();
  const query = api.useRead('GET /products/:slug', { params: { slug } });
  useTitle(localized(query.data?.title));

  if (hasCode(query.error, 'not_found')) return <DeadEnd reason={t('This product is not on sale', '该商品已下架')} />;
  return <Loaded query={query}>{(product) => <ProductView key={product.id} product={product} />}</Loaded>;
}

function ProductView({ product }: { product: Product }) {
  const content = localized(product.content);
  return (
    <Stack gap="sm">
      <Anchor component={Link} href="/" size="sm" c="dimmed" w="fit-content">
        ← {t('All goods', '全部商品')}
      </Anchor>
      <div className="columns">
        <Paper p={0} style={{ overflow: 'hidden' }}>
          <Gallery product={product} />
          <Stack gap="xs" p={{ base: 'md', sm: 'lg' }}>
            <Title order={1} size="h3">
              {localized(product.title)}
            </Title>
            <Group gap="xs">
              <DeliveryKind type={product.fulfillment_type} />
              <MembersOnly product={product} />
              {[...new Set(product.tags)].map((tag) => (
                <span key={tag} className="tag">
                  {localized({ 'zh-CN': tag })}
                </span>
              ))}
            </Group>
            <Text c="dimmed" style={{ whiteSpace: 'pre-line' }}>
              {localized(product.description)}
            </Text>
          </Stack>
        </Paper>

        <Paper className="aside">
          <BuyBox product={product} />
        </Paper>

        {content && (
          <Paper component="section" aria-label={t('Details', '商品详情')}>
            <Suspense fallback={<Loading />}>
              <RichText html={content} />
            </Suspense>
          </Paper>
        )}
      </div>
    </Stack>
  );
}

function Gallery({ product }: { product: Product }) {
  const images = ownImages(product.images);
  const [shown, setShown] = useState(images[0]);
  const title = localized(product.title);

  return (
    <>
      <Picture
        id={product.id}
        title={title}
        image={shown}
        ratio={shown ? 16 / 9 : 4}
        sizes="min(92vw, 680px)"
        isWhole
      />
      {images.length > 1 && (
        <div className="side-scroll" style={{ margin: '12px 12px 0' }}>
          {images.map((image, index) => (
            <UnstyledButton
              key={image}
              w={72}
              opacity={image === shown ? 1 : 0.6}
              aria-label={t(`Picture ${index + 1}`, `第 ${index + 1} 张图片`)}
              onClick={() => setShown(image)}
            >
              <Picture id={product.id} title={title} image={image} ratio={4 / 3} sizes="72px" />
            </UnstyledButton>
          ))}
        </div>
      )}
    </>
  );
}
