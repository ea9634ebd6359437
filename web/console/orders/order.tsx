import { Anchor, Grid, Stack } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { CaseCard } from '../cases/case-card.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Status } from '../kit/status.js';
import { Copyable, Facts, Money, Note, Time, To } from '../kit/values.js';
import { eitherOf, wordFor } from '../kit/words.js';
import { GuestRefund } from '../payouts/guest-refund.js';
import { BuyerContact } from './buyer-contact.js';
import { OrderLine } from './line.js';
import { Timeline } from './timeline.js';
import { CALLBACK_STATUSES, ORDER_SOURCES, ORDER_STATUSES, type OrderDetails, WORKFLOWS } from './words.js';

const LIVE = { refetchInterval: 3000 };

export function OrderPage() {
  const id = useRouteId();
  const details = api.useRead('GET /orders/:id', { params: { id } }, LIVE);
  const cases = api.useRead('GET /cases', { query: { order_id: id } }, LIVE).data?.items;

  return (
    <Loaded query={details}>
      {(order) => (
        <Page
          title={order.order_no}
          badge={<Status of={ORDER_STATUSES} value={order.status} />}
          back={{ to: '/orders', label: t('Orders', '订单') }}
          actions={
            order.status === 'pending_payment' && (
              <FormButton
                danger
                label={t('Cancel the order', '取消订单')}
                explanation={t('The stock that it holds goes back on sale.', '订单占用的库存将被释放。')}
                act={() => api.call('POST /orders/:id/cancel', { params: { id } })}
              />
            )
          }
        >
          {cases?.map((item) => (
            <CaseCard key={item.id} item={item} isOnOrder />
          ))}
          {order.buyer_kind === 'guest' && <GuestRefund orderId={order.id} />}
          <Grid>
            <Grid.Col span={{ base: 12, lg: 7 }}>
              <Stack>
                {order.lines.map((line) => (
                  <OrderLine key={line.id} line={line} order={order} />
                ))}
                <Section title={t('Timeline', '时间线')}>
                  <Timeline moments={order.timeline} lines={order.lines} />
                </Section>
              </Stack>
            </Grid.Col>
            <Grid.Col span={{ base: 12, lg: 5 }}>
              <Stack>
                <Summary order={order} />
                <BuyerContact key={order.id} order={order} />
                <Callback order={order} />
                <Workflows order={order} />
              </Stack>
            </Grid.Col>
          </Grid>
        </Page>
      )}
    </Loaded>
  );
}

function Summary({ order }: { order: OrderDetails }) {
  const payments = api.useRead('GET /payments', { query: { order_id: order.id } }).data?.items ?? [];
  const paymentLinks = payments.map(({ id, reference }) => (
    <div key={id}>
      <To to={`/payments/${id}`}>{reference}</To>
    </div>
  ));

  return (
    <Section title={t('Order', '订单信息')}>
      <Facts
        rows={[
          [t('Amount', '金额'), <Money amount={order.amount} currency={order.currency} />],
          [t('Coupon code', '优惠码'), order.coupon_code],
          [t('Buyer', '买家'), <To to={`/buyers/${order.buyer_id}`}>{order.buyer_email ?? t('Guest', '游客')}</To>],
          [t('Placed through', '来源'), wordFor(ORDER_SOURCES, order.source)],
          [t('Placed', '下单时间'), <Time at={order.created_at} />],
          [t('Paid', '付款时间'), order.paid_at && <Time at={order.paid_at} />],
          order.status === 'pending_payment' && [t('Expires', '过期时间'), <Time at={order.expires_at} />],
          payments.length > 0 && [t('Payments', '收款记录'), paymentLinks],
          [t('Their number', '下游订单号'), order.downstream_order_no && <Copyable text={order.downstream_order_no} />],
          [t('Trace id', '追踪 ID'), order.trace_id && <Copyable text={order.trace_id} />],
        ]}
      />
    </Section>
  );
}

function Callback({ order: { id, callback, callback_url } }: { order: OrderDetails }) {
  if (!callback) return null;
  const resend = () => api.call('POST /orders/:id/resend-callback', { params: { id } });

  return (
    <Section
      title={t('Callback to the buyer', '下游回调')}
      actions={<ActionButton label={t('Send again', '重新发送')} act={resend} />}
    >
      <Facts
        rows={[
          [t('Status', '状态'), <Status of={CALLBACK_STATUSES} value={callback.status} />],
          [t('Address', '地址'), callback_url],
          [t('Attempts', '尝试次数'), callback.attempts],
          [t('Last problem', '最近的问题'), eitherOf(callback.last_error, callback.last_error_zh) || null],
        ]}
      />
    </Section>
  );
}

function Workflows({ order: { workflows } }: { order: OrderDetails }) {
  if (workflows.length === 0) return null;

  return (
    <Section title={t('Workflows in the Temporal UI', 'Temporal UI 中的工作流')}>
      {workflows.map(({ id, type, url }) => (
        <div key={id}>
          <Note>{wordFor(WORKFLOWS, type)}</Note>
          {url ? (
            <Anchor href={url} target="_blank" rel="noreferrer" size="sm">
              {id} ↗
            </Anchor>
          ) : (
            <Copyable text={id} />
          )}
        </div>
      ))}
    </Section>
  );
}
