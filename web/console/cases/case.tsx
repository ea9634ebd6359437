import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Status, type Statuses } from '../kit/status.js';
import { DataTable } from '../kit/table.js';
import { eitherOf } from '../kit/words.js';
import { CaseCard } from './case-card.js';

const ALERT_STATUSES: Statuses<Reply<'GET /cases/:id'>['alerts'][number]['status']> = {
  pending: ['Sending', '发送中', 'busy'],
  sent: ['Sent', '已发送', 'good'],
  given_up: ['Given up', '发送失败', 'bad'],
  dropped: ['Not needed', '已取消', 'over'],
};

export function CasePage() {
  const id = useRouteId();

  return (
    <Page title={t(`Case ${id}`, `事项 ${id}`)} back={{ to: '/', label: t('Home', '首页') }}>
      <Loaded query={api.useRead('GET /cases/:id', { params: { id } }, { refetchInterval: 5000 })}>
        {(item) => (
          <>
            <CaseCard item={item} />
            <Section title={t('Alerts', '告警通知')}>
              <DataTable
                rows={item.alerts}
                empty={t('No alert was sent for this case', '该事项没有发送告警')}
                columns={[
                  { title: t('Sent to', '发送到'), cell: (alert) => alert.destination },
                  { title: t('Status', '状态'), cell: ({ status }) => <Status of={ALERT_STATUSES} value={status} /> },
                  { title: t('Attempts', '尝试次数'), right: true, cell: (alert) => alert.attempts },
                  {
                    title: t('Last problem', '最近的问题'),
                    cell: (alert) => eitherOf(alert.last_error, alert.last_error_zh),
                  },
                ]}
              />
            </Section>
          </>
        )}
      </Loaded>
    </Page>
  );
}
