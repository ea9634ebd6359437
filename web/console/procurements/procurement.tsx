import { SimpleGrid, Stack } from '@mantine/core';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { CaseAction } from '../cases/case-action.js';
import { Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Status } from '../kit/status.js';
import { Copyable, Facts, Money, Note, Time, To } from '../kit/values.js';
import { eitherOf } from '../kit/words.js';
import { Timeline } from '../orders/timeline.js';
import { adviceOn } from './advice.js';
import { PROCUREMENT_STATUSES, PURCHASE_STATUSES } from './words.js';

type Procurement = Reply<'GET /procurements/:id'>;

function actionsOf({ status, purchases }: Procurement): string[] {
  const isOpenAtSupplier = purchases.some((purchase) => ['unknown', 'accepted'].includes(purchase.status));
  if (status === 'exception') return ['retry', 'cancel', isOpenAtSupplier ? 'write_off' : 'switch_source'];
  if (status === 'accepted') return ['cancel', 'write_off'];
  if (status === 'delivered') return ['take_correction'];
  return status === 'pending' ? ['cancel'] : [];
}

export function ProcurementPage() {
  const id = useRouteId();

  return (
    <Loaded query={api.useRead('GET /procurements/:id', { params: { id } }, { refetchInterval: 3000 })}>
      {(job) => {
        const goods = `${localized(job.title)} × ${job.quantity}`;
        const moments = job.events.map((event) => ({
          ...event,
          at: event.created_at,
          amount: null,
          line_id: null,
        }));

        return (
          <Page
            title={job.line_no}
            badge={<Status of={PROCUREMENT_STATUSES} value={job.status} />}
            back={{ to: '/procurements', label: t('Procurement orders', '采购单') }}
            actions={actionsOf(job).map((name) => (
              <CaseAction key={name} name={name} path={`/procurements/${id}/${name.replace('_', '-')}`} about={goods} />
            ))}
          >
            <SimpleGrid cols={{ base: 1, lg: 2 }} style={{ alignItems: 'start' }}>
              <Stack>
                <Section title={goods}>
                  <Facts
                    rows={[
                      [t('Order', '订单'), <To to={`/orders/${job.order_id}`}>{job.order_no}</To>],
                      [t('Sold for', '销售金额'), <Money amount={job.amount} />],
                      [t('Created', '创建时间'), <Time at={job.created_at} />],
                      [t('Trace id', '追踪 ID'), job.trace_id && <Copyable text={job.trace_id} />],
                      [t('Problem', '问题'), eitherOf(job.failure_reason, job.failure_reason_zh) || null],
                      job.status === 'exception' && [t('What to do', '建议'), adviceOn(job.failure_reason)],
                    ]}
                  />
                </Section>
                {job.purchases.map((purchase) => (
                  <Purchase key={purchase.id} purchase={purchase} />
                ))}
              </Stack>
              <Section title={t('Attempts and callbacks', '请求与回调记录')}>
                {moments.length > 0 ? <Timeline moments={moments} /> : <Note>{t('None yet', '暂无记录')}</Note>}
              </Section>
            </SimpleGrid>
          </Page>
        );
      }}
    </Loaded>
  );
}

function Purchase({ purchase }: { purchase: Procurement['purchases'][number] }) {
  const theirs = (amount: string | null) => amount && <Money amount={amount} currency={purchase.currency} />;

  return (
    <Section title={purchase.number} actions={<Status of={PURCHASE_STATUSES} value={purchase.status} />}>
      <Facts
        rows={[
          [t('Supplier', '供应商'), <To to={`/connections/${purchase.connection_id}`}>{purchase.supplier}</To>],
          [
            t('Their number', '上游订单号'),
            purchase.supplier_order_no && <Copyable text={purchase.supplier_order_no} />,
          ],
          [t('Listed at', '标价'), theirs(purchase.listed_amount)],
          [t('Charged', '实际扣款'), theirs(purchase.amount)],
          Number(purchase.refunded_amount) > 0 && [t('Refunded to us', '已退回'), theirs(purchase.refunded_amount)],
          [t('Our cost', '折合成本'), purchase.cost && <Money amount={purchase.cost} />],
          [t('Last problem', '最近的问题'), eitherOf(purchase.last_error, purchase.last_error_zh) || null],
        ]}
      />
    </Section>
  );
}
