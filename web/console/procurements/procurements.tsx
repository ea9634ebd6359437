import { localized, t } from '../../shared/language.js';
import type { Query } from '../api.js';
import { useConnectionOptions } from '../kit/choices.js';
import { Filters, PeriodFilter, SelectFilter, useFilters } from '../kit/filters.js';
import { Page, PageTabs } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Status, statusOptions } from '../kit/status.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { eitherOf } from '../kit/words.js';
import { ORDER_STATUSES } from '../orders/words.js';
import { adviceOn } from './advice.js';
import { PROCUREMENT_STATUSES } from './words.js';

export function Procurements() {
  return (
    <Page title={t('Procurement orders', '采购单')}>
      <PageTabs
        tabs={[
          { name: 'outbound', label: t('From suppliers', '向上游采购'), content: <List isOutbound /> },
          {
            name: 'inbound',
            label: t('By other sites', '下游向我采购'),
            content: <List isOutbound={false} />,
          },
        ]}
      />
    </Page>
  );
}

function List({ isOutbound }: { isOutbound: boolean }) {
  const filters = useFilters();
  const connections = useConnectionOptions();
  const statuses = isOutbound ? PROCUREMENT_STATUSES : ORDER_STATUSES;

  const list = usePaged('GET /procurements', {
    query: {
      source_type: isOutbound ? 'outbound' : 'inbound',
      status: filters.text<NonNullable<Query<'GET /procurements'>['status']>>('status'),
      connection_id: filters.id('connection'),
      ...filters.period,
    },
  });

  return (
    <>
      <Filters>
        <SelectFilter name="status" label={t('Status', '状态')} options={statusOptions(statuses)} />
        {isOutbound && <SelectFilter name="connection" label={t('Supplier', '供应商')} options={connections} />}
        <PeriodFilter />
      </Filters>
      <PagedTable
        list={list}
        empty={t('No procurement orders here', '暂无采购单')}
        columns={[
          {
            title: t('Number', '单号'),
            cell: ({ id, order_id, line_no, title, quantity }) => (
              <>
                <To to={isOutbound ? `/procurements/${id}` : `/orders/${order_id}`}>
                  <span className="figure">{line_no}</span>
                </To>
                <Note>
                  {localized(title)} × {quantity}
                </Note>
              </>
            ),
          },
          { title: isOutbound ? t('Supplier', '供应商') : t('Buyer', '买家'), cell: (row) => row.counterparty ?? '—' },
          {
            title: t('Status', '状态'),
            cell: ({ status, failure_reason, failure_reason_zh }) => (
              <>
                <Status of={statuses} value={status} />
                {status === 'exception' && (
                  <Note>{adviceOn(failure_reason) ?? eitherOf(failure_reason, failure_reason_zh)}</Note>
                )}
              </>
            ),
          },
          { title: t('Sold for', '销售金额'), right: true, cell: ({ amount }) => <Money amount={amount} /> },
          { title: t('Created', '创建时间'), right: true, cell: ({ created_at }) => <Time at={created_at} /> },
        ]}
      />
    </>
  );
}
