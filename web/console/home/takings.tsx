import { SegmentedControl, SimpleGrid, Text, UnstyledButton } from '@mantine/core';
import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { formatMoney } from '../../shared/format.js';
import { language, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { Section } from '../kit/page.js';
import { Note } from '../kit/values.js';
import { BestSellers } from './best-sellers.js';
import { DayChart } from './day-chart.js';

const PERIODS = ['7', '30', '90'];

const FIGURES = [
  { name: 'sales', label: ['Sales', '销售额'], color: 'var(--mantine-color-blue-6)' },
  { name: 'cost', label: ['Cost', '成本'], color: 'var(--mantine-color-orange-6)' },
  { name: 'profit', label: ['Profit', '利润'], color: 'var(--mantine-color-teal-7)' },
] as const;

/** Such as 中国标准时间, where the setting says Asia/Shanghai. */
function zoneName(timeZone: string): string {
  const style = timeZone === 'UTC' ? 'long' : 'longGeneric';
  const parts = new Intl.DateTimeFormat(language(), { timeZone, timeZoneName: style }).formatToParts();
  return parts.find(({ type }) => type === 'timeZoneName')?.value ?? timeZone;
}

export function Takings() {
  const [days, setDays] = useState('30');
  const query = api.useRead(
    'GET /overview/takings',
    { query: { days } },
    { refetchInterval: 60_000, placeholderData: keepPreviousData },
  );

  const periods = PERIODS.map((value) => ({ value, label: t(`${value} days`, `${value} 天`) }));
  return (
    <>
      <Section
        title={t('Takings', '经营数据')}
        actions={<SegmentedControl size="xs" data={periods} value={days} onChange={setDays} />}
      >
        <Loaded query={query}>{(takings) => <Figures takings={takings} />}</Loaded>
      </Section>
      <BestSellers days={days} />
    </>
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
          `Paid orders: ${total.orders}. In ${currency}, less refunds, by the day of the order in ${zoneName(time_zone)}. Profit is after cost and fees.`,
          `已付款订单 ${total.orders} 笔。单位 ${currency}，已扣除退款，按下单日期（${zoneName(time_zone)}）统计。利润已计入成本和手续费。`,
        )}
      </Note>
      {total.lines_without_cost > 0 && (
        <Note>
          {t(
            `Sales with no cost yet: ${total.lines_without_cost}. They count as free. Give each SKU or batch of cards its cost; resold goods get theirs once bought.`,
            `有 ${total.lines_without_cost} 笔销售还没有成本记录，按零成本计算。请为规格或卡密批次填写成本；对接商品在采购后计入。`,
          )}
        </Note>
      )}
    </>
  );
}
