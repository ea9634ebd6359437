import { SegmentedControl, SimpleGrid, Text, UnstyledButton } from '@mantine/core';
import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { formatMoney } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { Section } from '../kit/page.js';
import { Note } from '../kit/values.js';
import { DayChart } from './day-chart.js';

const PERIODS = ['7', '30', '90'];

const FIGURES = [
  { name: 'sales', label: ['Sales', '销售额'], color: 'var(--mantine-color-blue-6)' },
  { name: 'cost', label: ['Cost', '成本'], color: 'var(--mantine-color-orange-6)' },
  { name: 'margin', label: ['Margin', '毛利'], color: 'var(--mantine-color-teal-7)' },
] as const;

export function Takings() {
  const [days, setDays] = useState('30');
  const query = api.useRead(
    'GET /overview/takings',
    { query: { days } },
    { refetchInterval: 60_000, placeholderData: keepPreviousData },
  );

  const periods = PERIODS.map((value) => ({ value, label: t(`${value} days`, `${value} 天`) }));
  return (
    <Section
      title={t('Takings', '经营数据')}
      actions={<SegmentedControl size="xs" data={periods} value={days} onChange={setDays} />}
    >
      <Loaded query={query}>{(takings) => <Figures takings={takings} />}</Loaded>
    </Section>
  );
}

function Figures({ takings: { days, total, currency, time_zone } }: { takings: Reply<'GET /overview/takings'> }) {
  const [charted, setCharted] = useState<(typeof FIGURES)[number]>(FIGURES[0]);

  const bars = days.map((day) => ({
    day: day.day,
    value: Number(day[charted.name]),
    caption: FIGURES.map(({ name, label }) => `${t(label[0], label[1])} ${formatMoney(day[name])}`).join(' · '),
  }));

  return (
    <>
      <SimpleGrid cols={3} spacing={4}>
        {FIGURES.map((figure) => (
          <UnstyledButton
            key={figure.name}
            className="total"
            aria-pressed={figure === charted}
            style={{ borderColor: figure === charted ? figure.color : undefined }}
            onClick={() => setCharted(figure)}
          >
            <Note>{t(figure.label[0], figure.label[1])}</Note>
            <Text fw={700}>{formatMoney(total[figure.name])}</Text>
          </UnstyledButton>
        ))}
      </SimpleGrid>
      <DayChart bars={bars} color={charted.color} />
      <Note>
        {t(
          `Paid orders: ${total.orders}. In ${currency}, less refunds, by day in ${time_zone}. Cost is what suppliers charged; your own stock has none.`,
          `已付款订单 ${total.orders} 笔。单位 ${currency}，已扣除退款，按 ${time_zone} 时区分日。成本为供应商扣款，自有库存不计成本。`,
        )}
      </Note>
    </>
  );
}
