import { SimpleGrid, Text } from '@mantine/core';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { Section } from '../kit/page.js';
import { Note } from '../kit/values.js';

export function TodayAndYesterday() {
  const query = api.useRead('GET /overview/takings', { query: { days: '2' } }, { refetchInterval: 60_000 });

  return (
    <Loaded query={query}>
      {({ days, currency }) => (
        <SimpleGrid cols={2}>
          {[...days].reverse().map(({ day, sales, profit, orders, refunds, gateway_fees }, daysAgo) => (
            <Section key={day} title={daysAgo === 0 ? t('Today', '今天') : t('Yesterday', '昨天')}>
              <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="xs">
                <Figure label={t('Sales', '销售额')} text={formatPrice(sales, currency)} />
                <Figure label={t('Profit', '利润')} text={formatPrice(profit, currency)} />
              </SimpleGrid>
              <Note>
                {[
                  t(`Orders: ${orders}`, `订单 ${orders} 笔`),
                  `${t('Refunds', '退款')} ${formatPrice(refunds, currency)}`,
                  `${t('Gateway fees', '网关手续费')} ${formatPrice(gateway_fees, currency)}`,
                ].join(' · ')}
              </Note>
            </Section>
          ))}
        </SimpleGrid>
      )}
    </Loaded>
  );
}

function Figure({ label, text }: { label: string; text: string }) {
  return (
    <div>
      <Note>{label}</Note>
      <Text size="xl" fw={700} c={text.startsWith('-') ? 'red.8' : undefined} className="figure">
        {text}
      </Text>
    </div>
  );
}
