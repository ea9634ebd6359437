import { NativeSelect, SimpleGrid, TextInput } from '@mantine/core';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { addDays, dayIn, startOfDay } from '../kit/days.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { Page, PageTabs } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useSession } from '../kit/session.js';
import { Status, statusOptions } from '../kit/status.js';
import { Note, Time, To } from '../kit/values.js';
import { optionsOf } from '../kit/words.js';
import { idsOf, useCounterparties } from './counterparties.js';
import { Movements } from './movements.js';
import { countColumns } from './report.js';
import { Schedule } from './schedule.js';
import { RUN_STATUSES, RUN_TYPES, type Run } from './words.js';

export function ReconciliationCentre() {
  return (
    <Page
      title={t('Reconciliation', '对账中心')}
      about={t("Compares our records with suppliers' and gateways'.", '核对本站与供应商、支付网关的记录是否一致。')}
      actions={<StartButton />}
    >
      <PageTabs
        tabs={[
          { name: 'reports', label: t('Reports', '对账报告'), content: <Reports /> },
          { name: 'movements', label: t('Top-ups', '充提登记'), content: <Movements /> },
          { name: 'schedule', label: t('Schedule', '定时对账'), content: <Schedule /> },
        ]}
      />
    </Page>
  );
}

function Reports() {
  const list = usePaged('GET /reconciliations', { query: { status: useFilters().text<Run['status']>('status') } });

  return (
    <>
      <Filters>
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(RUN_STATUSES)} />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No reports here', '暂无对账报告')}
        columns={[
          {
            title: t('Report', '报告'),
            cell: ({ id, type, created_at, requested_by }) => (
              <>
                <To to={`/reconciliations/${id}`}>
                  #{id} {t(...RUN_TYPES[type])}
                </To>
                <Note>
                  <Time at={created_at} /> · {requested_by ?? t('scheduled', '定时任务')}
                </Note>
              </>
            ),
          },
          { title: t('Status', '状态'), cell: ({ status }) => <Status of={RUN_STATUSES} value={status} /> },
          ...countColumns(),
        ]}
      />
    </>
  );
}

function StartButton() {
  const [, navigate] = useLocation();
  const { timeZone } = useSession();
  const counterparties = useCounterparties();
  const today = dayIn(timeZone);

  return (
    <FormButton
      primary
      label={t('Reconcile now', '发起对账')}
      submitLabel={t('Start', '开始')}
      initial={{ type: 'full' as Run['type'], account: '', from: addDays(today, -1), to: today }}
      fields={(form) => (
        <>
          <NativeSelect label={t('Compare', '对账类型')} data={optionsOf(RUN_TYPES)} {...form.getInputProps('type')} />
          <NativeSelect
            label={t('With', '对账对象')}
            data={[{ value: '', label: t('Everyone', '全部') }, ...counterparties]}
            {...form.getInputProps('account')}
          />
          <SimpleGrid cols={2}>
            <TextInput type="date" required label={t('From', '开始日期')} max={today} {...form.getInputProps('from')} />
            <TextInput type="date" required label={t('To', '结束日期')} max={today} {...form.getInputProps('to')} />
          </SimpleGrid>
        </>
      )}
      act={({ type, account, from, to }) =>
        api.call('POST /reconciliations', {
          body: { type, ...idsOf(account), from: startOfDay(from, timeZone), to: startOfDay(addDays(to, 1), timeZone) },
        })
      }
      doneMessage={false}
      onDone={({ id }) => navigate(`/reconciliations/${id}`)}
    />
  );
}
