import { Progress, Text, Title } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { useRouteId } from '../kit/route-id.js';
import { Status, statusOptions } from '../kit/status.js';
import { type Column, DataTable } from '../kit/table.js';
import { Note, Time, To } from '../kit/values.js';
import { eitherOf } from '../kit/words.js';
import { ASPECTS, type Finding, OUTCOMES, RUN_STATUSES, RUN_TYPES, type Run, SCOPES } from './words.js';

type Counts = Pick<Run, 'total' | 'matched' | 'healed' | 'discrepant' | 'unchecked'>;

const isOpen = (run?: Run) => run?.status === 'queued' || run?.status === 'running';

/** A balance's reference is the name of an account in our books, which tells a reader nothing. */
const referenceOf = (scope: Finding['scope'], reference: string, counterparty: string) =>
  scope.endsWith('_balance') ? counterparty : reference;

const flagged = (count: number) => (
  <Text span inherit c={count > 0 ? 'red' : undefined} fw={count > 0 ? 700 : undefined}>
    {count}
  </Text>
);

export const countColumns = (): Column<Counts>[] => [
  { title: t('Records', '记录数'), right: true, cell: ({ total }) => total },
  { title: t('Agree', '一致'), right: true, cell: ({ matched }) => matched },
  { title: t('Put right', '已修复'), right: true, cell: ({ healed }) => healed },
  { title: t('Differ', '有差异'), right: true, cell: ({ discrepant }) => flagged(discrepant) },
  { title: t('Not checked', '未核对'), right: true, cell: ({ unchecked }) => flagged(unchecked) },
];

export function ReportPage() {
  const params = { id: useRouteId() };
  const outcome = useFilters().text<Finding['outcome']>('outcome');
  const query = api.useRead(
    'GET /reconciliations/:id',
    { params },
    { refetchInterval: ({ state }) => isOpen(state.data) && 1500 },
  );

  const actions = (
    <>
      <ActionButton
        needs="read_only"
        label={t('Download CSV', '下载 CSV')}
        act={() => api.download('GET /reconciliations/:id/export', { params, query: { outcome } })}
        doneMessage={false}
      />
      {isOpen(query.data) && (
        <FormButton
          danger
          label={t('Stop', '停止')}
          explanation={t('What has been found so far is kept.', '已核对的结果会保留。')}
          act={() => api.call('POST /reconciliations/:id/cancel', { params })}
        />
      )}
    </>
  );

  return (
    <Loaded query={query}>
      {(run) => (
        <Page
          title={`#${run.id} ${t(...RUN_TYPES[run.type])}`}
          badge={<Status of={RUN_STATUSES} value={run.status} />}
          back={{ to: '/reconciliations', label: t('Reconciliation', '对账中心') }}
          about={
            <>
              <Time at={run.period_from} /> – <Time at={run.period_to} />
            </>
          }
          actions={actions}
        >
          {isOpen(run) && (
            <Progress
              animated
              aria-label={t('Progress', '进度')}
              value={(100 * (run.matched + run.healed + run.discrepant + run.unchecked)) / Math.max(run.total, 1)}
            />
          )}
          <DataTable
            rows={run.parts}
            columns={[
              {
                title: t('Compared', '对账对象'),
                cell: ({ scope, counterparty, problem, problem_zh }) => (
                  <>
                    {t(...SCOPES[scope])}
                    <Note>{[counterparty, eitherOf(problem, problem_zh)].filter(Boolean).join(' · ')}</Note>
                  </>
                ),
              },
              ...countColumns(),
            ]}
          />
          {/* The key reads the findings once more as the run ends. */}
          <Findings key={run.status} run={run} outcome={outcome} />
        </Page>
      )}
    </Loaded>
  );
}

function Findings({ run, outcome }: { run: Run; outcome?: Finding['outcome'] }) {
  const list = usePaged('GET /reconciliations/:id/findings', { params: { id: run.id }, query: { outcome } });

  return (
    <>
      <Title order={2} size="h5">
        {t('Findings', '差异明细')}
      </Title>
      <Filters>
        <SelectFilter name="outcome" label={t('Result', '结果')} options={statusOptions(OUTCOMES)} />
      </Filters>
      <PagedTable
        list={list}
        empty={isOpen(run) ? t('None so far', '目前没有发现') : t('Nothing to report', '没有需要报告的内容')}
        columns={[
          {
            title: t('Record', '记录'),
            cell: ({ reference, scope, counterparty, note_zh }) => (
              <>
                {scope === 'books' ? eitherOf(reference, note_zh) : referenceOf(scope, reference, counterparty)}
                <Note>{[t(...SCOPES[scope]), counterparty].filter(Boolean).join(' · ')}</Note>
              </>
            ),
          },
          { title: t('Result', '结果'), cell: (finding) => <Status of={OUTCOMES} value={finding.outcome} /> },
          {
            title: t('About', '项目'),
            cell: ({ aspect, note, note_zh }) => (
              <>
                {t(...ASPECTS[aspect])}
                {note && aspect !== 'rule' && <Note>{t(note, note_zh ?? note)}</Note>}
              </>
            ),
          },
          { title: t('Ours', '本站'), cell: ({ ours, ours_zh }) => eitherOf(ours, ours_zh) || '—' },
          { title: t('Theirs', '对方'), cell: ({ theirs, theirs_zh }) => eitherOf(theirs, theirs_zh) || '—' },
          {
            title: t('Case', '事项'),
            cell: ({ case_id, case_status }) =>
              case_id && (
                <To to={`/cases/${case_id}`}>{case_status === 'open' ? t('Open', '待处理') : t('Closed', '已关闭')}</To>
              ),
          },
        ]}
      />
    </>
  );
}
