import { t } from '../../shared/language.js';
import { ApiError } from '../../shared/request.js';
import { api } from '../api.js';
import { ActionButton } from '../kit/buttons.js';
import { Filters, SelectFilter, useFilters } from '../kit/filters.js';
import { Actions, Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, statusOptions, Tag } from '../kit/status.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { ConnectButton } from './connection-form.js';
import { CONNECTION_PROBLEMS, CONNECTION_STATUSES, type Connection } from './words.js';

export function Connections() {
  const status = useFilters().text<Connection['status']>('status');
  const list = usePaged('GET /connections', { query: { status } });

  return (
    <Page
      title={t('Site connections', '站点连接')}
      about={t('The suppliers whose goods you resell.', '你从这些供应商进货并转售。')}
      actions={<ConnectButton />}
    >
      <Filters>
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(CONNECTION_STATUSES)} />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No suppliers here', '暂无供应商')}
        columns={[
          {
            title: t('Supplier', '供应商'),
            cell: ({ id, name, site_url }) => (
              <>
                <To to={`/connections/${id}`}>{name}</To>
                <Note>{site_url}</Note>
              </>
            ),
          },
          {
            title: t('Status', '状态'),
            cell: (connection) => (
              <>
                <ConnectionStatus connection={connection} />
                {connection.problem && <Note>{t(...CONNECTION_PROBLEMS[connection.problem.code])}</Note>}
              </>
            ),
          },
          {
            title: t('Our balance', '我方余额'),
            right: true,
            cell: ({ balance, currency }) => <Money amount={balance} currency={currency} />,
          },
          { title: t('Last reached', '最近连通'), cell: ({ pinged_at }) => <Time at={pinged_at} ago /> },
          {
            title: '',
            cell: ({ id }) => (
              <Actions>
                <TestButton id={id} />
              </Actions>
            ),
          },
        ]}
      />
    </Page>
  );
}

export function ConnectionStatus({ connection: { status, problem, needs_exchange_rate } }: { connection: Connection }) {
  if (status !== 'disabled' && problem) return <Tag tone="bad">{t('Not working', '连接异常')}</Tag>;
  if (status !== 'disabled' && needs_exchange_rate) return <Tag tone="waiting">{t('Needs a rate', '待设置汇率')}</Tag>;
  return <Status of={CONNECTION_STATUSES} value={status} />;
}

export function TestButton({ id, label = t('Test connection', '测试连接') }: { id: number; label?: string }) {
  async function test() {
    const { problem } = await api.call('POST /connections/:id/ping', { params: { id } });
    if (problem) throw new ApiError(424, problem.code, problem.message, problem.message_zh);
  }
  return <ActionButton label={label} act={test} doneMessage={t('The connection works', '连接正常')} />;
}
