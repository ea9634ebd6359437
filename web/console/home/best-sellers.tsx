import { Group, Text } from '@mantine/core';
import { keepPreviousData } from '@tanstack/react-query';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { Section } from '../kit/page.js';
import { Money, Note, To } from '../kit/values.js';

export function BestSellers({ days }: { days: string }) {
  const polled = { refetchInterval: 60_000, placeholderData: keepPreviousData };
  const query = api.useRead('GET /overview/best-sellers', { query: { days } }, polled);

  return (
    <Section title={t(`Best sellers of ${days} days`, `近 ${days} 天热销商品`)}>
      <Loaded query={query}>
        {({ items }) => (
          <>
            {items.length === 0 && <Note>{t('Nothing was sold', '这段时间没有销量')}</Note>}
            {items.map(({ product_id, title, quantity, sales }) => (
              <Group key={product_id} gap="xs" wrap="nowrap" fz="sm">
                <Text size="sm" flex={1}>
                  <To to={`/products/${product_id}`}>{localized(title)}</To>
                </Text>
                <Note>{t(`${quantity} sold`, `${quantity} 件`)}</Note>
                <Money amount={sales} />
              </Group>
            ))}
          </>
        )}
      </Loaded>
    </Section>
  );
}
