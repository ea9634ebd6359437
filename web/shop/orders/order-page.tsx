import { Button, Group, Paper, Stack, Title } from '@mantine/core';
import { lazy, Suspense } from 'react';
import { Link } from 'wouter';
import { formatTime } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { hasCode } from '../../shared/request.js';
import { Empty, Loaded } from '../../shared/states.js';
import { signInPath, useMember } from '../account/member.js';
import { api } from '../api.js';
import { Fact, Price, Status } from '../parts/facts.js';
import { Offline } from '../parts/offline.js';
import { useTitle } from '../parts/page.js';
import { PaymentRows } from '../payments/payment-rows.js';
import { KeepLink } from './keep-link.js';
import { OrderLine } from './order-line.js';
import { ORDER_LOOKS, type Order } from './order-row.js';
import { PayOrder } from './pay-order.js';
import { useOrder } from './use-order.js';

const GuestRefund = lazy(() => import('../account/guest-refund.js'));

export function OrderPage({ params: { order_no } }: { params: { order_no: string } }) {
  useTitle(t('Your order', '订单详情'));
  const { query, token, access } = useOrder(order_no);
  const payments = api.useRead('GET /orders/:order_no/payments', access, {
    refetchInterval: query.data?.can_pay ? 3000 : false,
  });
  const attempts = payments.data?.items ?? [];

  if (hasCode(query.error, 'not_found') && !query.isFetching) return <NotYours />;
  return (
    <Loaded query={query}>
      {(order) => (
        <Stack maw={680} mx="auto">
          <Group justify="space-between">
            <Title order={1} size="h3">
              {t('Your order', '订单详情')}
            </Title>
            <div role="status">
              <Status look={ORDER_LOOKS[order.can_pay || order.paid_at ? order.status : 'canceled']} />
            </div>
          </Group>
          <Offline query={query} />
          {order.guest_credit !== null && !order.can_pay && (
            <Suspense>
              <GuestRefund order={order} token={token} />
            </Suspense>
          )}
          {order.can_pay && <PayOrder order={order} token={token} payments={attempts} />}

          <Paper className="rows">
            {order.lines.map((line) => (
              <OrderLine key={line.line_no} line={line} currency={order.currency} />
            ))}
          </Paper>

          <KeepLink order={order} />
          <Particulars order={order} />
          {!order.paid_at && <PaymentRows payments={attempts} token={token} />}
        </Stack>
      )}
    </Loaded>
  );
}

function NotYours() {
  const { member } = useMember();
  return (
    <Empty
      title={t(
        'This order was not found. Open its whole link, or sign in to the account that made it.',
        '没有找到该订单。请打开完整的订单链接，或登录下单时使用的账户。',
      )}
    >
      <Group>
        <Button component={Link} href="/orders" variant="light">
          {t('Find my orders', '查询订单')}
        </Button>
        {member === null && (
          <Button component={Link} href={signInPath()} variant="light">
            {t('Sign in', '登录')}
          </Button>
        )}
      </Group>
    </Empty>
  );
}

function Particulars({ order }: { order: Order }) {
  return (
    <Paper>
      <Stack gap={6}>
        <Fact label={t('Order number', '订单号')}>{order.order_no}</Fact>
        <Fact label={t('Ordered', '下单时间')}>{formatTime(order.created_at)}</Fact>
        {order.paid_at && <Fact label={t('Paid', '付款时间')}>{formatTime(order.paid_at)}</Fact>}
        {order.coupon_code && <Fact label={t('Coupon code', '优惠码')}>{order.coupon_code}</Fact>}
        <Fact label={t('Total', '合计')}>
          <Price amount={order.amount} currency={order.currency} />
        </Fact>
      </Stack>
    </Paper>
  );
}
