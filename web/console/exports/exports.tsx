import { Button, Group, TextInput } from '@mantine/core';
import { useState } from 'react';
import { language, t } from '../../shared/language.js';
import { api } from '../api.js';
import { ActionButton } from '../kit/buttons.js';
import { addDays, dayIn } from '../kit/days.js';
import { Pair } from '../kit/fields.js';
import { Page, Section } from '../kit/page.js';
import { useSession } from '../kit/session.js';
import { Note } from '../kit/values.js';

const monthOf = (day: string) => `${day.slice(0, 7)}-01`;

function usualPeriods(today: string) {
  const yesterday = addDays(today, -1);
  const endOfLastMonth = addDays(monthOf(today), -1);

  return [
    { label: t('Today', '今天'), from: today, to: today },
    { label: t('Yesterday', '昨天'), from: yesterday, to: yesterday },
    { label: t('This month', '本月'), from: monthOf(today), to: today },
    { label: t('Last month', '上月'), from: monthOf(endOfLastMonth), to: endOfLastMonth },
    { label: t('All time', '全部'), from: '', to: '' },
  ];
}

const files = () =>
  [
    {
      route: 'GET /exports/orders',
      label: t('Export orders', '导出订单'),
      holds: t(
        'A row for each line of an order, with its price, refunds and cost. No cards.',
        '每个子订单一行，含价格、退款和成本，不含卡密。',
      ),
    },
    {
      route: 'GET /exports/payments',
      label: t('Export payments', '导出收款'),
      holds: t("A row for each payment, with its fees and the gateway's number.", '每笔收款一行，含手续费和网关单号。'),
    },
    {
      route: 'GET /exports/ledger',
      label: t('Export the ledger', '导出账本'),
      holds: t('A row for each movement of money between accounts.', '账户之间的每笔资金变动一行。'),
    },
  ] as const;

export function Exports() {
  const { timeZone } = useSession();
  const today = dayIn(timeZone);
  const [{ from, to }, setPeriod] = useState({ from: monthOf(today), to: today });
  const query = { from, to, language: language() === 'en' ? 'en' : 'zh' } as const;

  return (
    <Page
      title={t('Exports', '数据导出')}
      about={t(
        "Excel workbooks, with days and times in the shop's time zone.",
        '导出为 Excel 工作簿，日期和时间按店铺时区。',
      )}
    >
      <Section title={t('Period', '时间范围')}>
        <Group gap="xs">
          {usualPeriods(today).map((period) => (
            <Button
              key={period.label}
              size="xs"
              variant={period.from === from && period.to === to ? 'light' : 'default'}
              onClick={() => setPeriod(period)}
            >
              {period.label}
            </Button>
          ))}
        </Group>
        <Pair>
          <TextInput
            type="date"
            label={t('From', '开始日期')}
            value={from}
            onChange={({ target }) => setPeriod({ from: target.value, to })}
          />
          <TextInput
            type="date"
            label={t('To', '结束日期')}
            value={to}
            onChange={({ target }) => setPeriod({ from, to: target.value })}
          />
        </Pair>
      </Section>
      <Section>
        {files().map(({ route, label, holds }) => (
          <Group key={route} gap="sm" wrap="nowrap">
            <ActionButton
              label={label}
              button={{ miw: 140 }}
              act={() => api.download(route, { query })}
              doneMessage={false}
            />
            <Note>{holds}</Note>
          </Group>
        ))}
      </Section>
    </Page>
  );
}
