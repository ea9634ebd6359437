import { Alert, Button, Group, Paper, Stack, Title } from '@mantine/core';
import { Link } from 'wouter';
import { formatMoney, formatTime } from '../../shared/format.js';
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
          <GuestCredit order={order} />
          {order.can_pay && <PayOrder order={order} token={token} payments={attempts} />}

          <Paper className="rows">
            {order.lines.map((line) => (
              <OrderLine key={line.line_no} line={line} />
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
      {member === null && (
        <Button component={Link} href={signInPath()} variant="light">
          {t('Sign in', '登录')}
        </Button>
      )}
    </Empty>
  );
}

function GuestCredit({ order }: { order: Order }) {
  if (order.can_pay || !Number(order.guest_credit)) return null;

  const credit = formatMoney(order.guest_credit, order.currency);
  return (
    <Alert color="orange">
      {t(
        `The shop holds ${credit} for you. To get it back, give the shop this order's number.`,
        `店铺为你保管着 ${credit}。请凭订单号联系店铺退回。`,
      )}
    </Alert>
  );
}

function Particulars({ order }: { order: Order }) {
  return (
    <Paper>
      <Stack gap={6}>
        <Fact label={t('Order number', '订单号')}>{order.order_no}</Fact>
        <Fact label={t('Ordered', '下单时间')}>{formatTime(order.created_at)}</Fact>
        {order.paid_at && <Fact label={t('Paid', '付款时间')}>{formatTime(order.paid_at)}</Fact>}
        <Fact label={t('Total', '合计')}>
          <Price amount={order.amount} currency={order.currency} />
        </Fact>
      </Stack>
    </Paper>
  );
}
