import { Alert, Button, Group, Paper, Text } from '@mantine/core';
import { Link, useLocation } from 'wouter';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { ApiError } from '../../shared/request.js';
import { useAction } from '../../shared/use-action.js';
import { useMember } from '../account/member.js';
import { centsOf, fromCents } from '../amounts.js';
import { api } from '../api.js';
import { Countdown } from '../parts/countdown.js';
import { Price } from '../parts/facts.js';
import { Form } from '../parts/form.js';
import { Refused } from '../parts/refused.js';
import { isUnderWay, type Payment, paymentPath, startPaying } from '../payments/payment.js';
import { useWayToPay, type Way } from '../payments/way-to-pay.js';
import type { Order } from './order-row.js';

/** Checkout comes here when it made the order but could not start its payment, and says why in the history entry. */
function refusalAtCheckout(): ApiError | undefined {
  const refusal: Pick<ApiError, 'status' | 'code' | 'message' | 'chineseMessage'> | undefined = history.state?.refusal;
  return refusal && new ApiError(refusal.status, refusal.code, refusal.message, refusal.chineseMessage);
}

export function PayOrder({ order, token, payments }: { order: Order; token?: string; payments: Payment[] }) {
  const [, navigate] = useLocation();
  const { member } = useMember();
  const access = { params: { order_no: order.order_no }, headers: { 'Order-Token': token ?? '' } };

  const isGuests = order.guest_credit !== null;
  const balance = order.guest_credit ?? member?.balance;
  // Short payments count towards the order for as long as their money is still in the wallet.
  const credited = payments.reduce((sum, payment) => sum + centsOf(payment.credited), 0n);
  const counted = balance !== undefined && centsOf(balance) < credited ? centsOf(balance) : credited;
  const part = centsOf(payments[0]?.wallet_part ?? '0');
  const needed = fromCents(centsOf(order.amount) - part);
  const left = counted < centsOf(needed) ? fromCents(centsOf(needed) - counted) : needed;

  const hasWallet = balance !== undefined && (!isGuests || centsOf(balance) >= centsOf(order.amount));
  // An order has one part from the wallet.
  const spare = hasWallet && part === 0n ? fromCents(centsOf(balance) - counted) : '0';
  const { way, chooser } = useWayToPay(
    left,
    hasWallet ? { balance, needed, spare, mayTopUp: !isGuests } : undefined,
    order.lines.map(({ product_id }) => product_id),
  );

  const pay = useAction(async (chosen: Way) => {
    if (chosen === 'wallet') await api.call('POST /orders/:order_no/pay', access);
    else navigate(await startPaying(order.order_no, token, chosen));
  });
  const cancel = useAction(() => api.call('POST /orders/:order_no/cancel', access));
  const underWay = payments.find(isUnderWay);

  return (
    <Paper>
      <Form onSubmit={() => way && pay.run(way)}>
        <Group justify="space-between" align="baseline">
          <Price amount={left} fz={26} />
          {order.expires_at && (
            <Text size="sm">
              {t('Time left', '剩余时间')} <Countdown until={order.expires_at} />
            </Text>
          )}
        </Group>
        {part > 0n && (
          <Text size="sm">
            {t(
              `${formatPrice(fromCents(part), order.currency)} from your wallet is set aside, and goes back if the order is not paid.`,
              `已用余额抵扣 ${formatPrice(fromCents(part), order.currency)}，订单取消或超时后会退回钱包。`,
            )}
          </Text>
        )}
        {left !== needed && (
          <Text size="sm">
            {t(
              `${formatPrice(fromCents(counted), order.currency)} has arrived. This is the rest.`,
              `已到账 ${formatPrice(fromCents(counted), order.currency)}，以上为剩余应付。`,
            )}
          </Text>
        )}
        {underWay && (
          <>
            <Alert color="blue">
              {t(
                'A payment is under way. If you have paid, do not pay again.',
                '有一笔支付正在进行。如已付款，请勿重复支付。',
              )}
            </Alert>
            <Button component={Link} href={paymentPath(underWay, token)}>
              {t('Go to that payment', '查看这笔支付')}
            </Button>
          </>
        )}
        {chooser}
        <Refused error={pay.error ?? cancel.error ?? (payments.length === 0 && refusalAtCheckout())} />
        <Button type="submit" variant={underWay ? 'default' : 'filled'} loading={pay.busy} disabled={!way}>
          {underWay ? t('Pay this way instead', '改用此方式支付') : t('Pay', '立即支付')}
        </Button>
        <Button
          variant="subtle"
          color="gray"
          c="dimmed"
          size="sm"
          loading={cancel.busy}
          onClick={() => confirm(t('Cancel this order?', '确定取消这个订单吗？')) && cancel.run()}
        >
          {t('Cancel the order', '取消订单')}
        </Button>
      </Form>
    </Paper>
  );
}
