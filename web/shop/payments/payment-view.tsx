import { Button, Group, Paper, Stack, Text } from '@mantine/core';
import { Link } from 'wouter';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Loading } from '../../shared/states.js';
import { useSite } from '../api.js';
import { Countdown } from '../parts/countdown.js';
import { Fact, Price, Status } from '../parts/facts.js';
import { Instructions } from './instructions.js';
import { isUnderWay, PAYMENT_LOOKS, type Payment, paysWith } from './payment.js';

export function PaymentView({ payment, back }: { payment: Payment; back: { href: string; label: string } }) {
  const { checkout } = payment;
  return (
    <>
      <Paper>
        <Stack gap="sm">
          <Group justify="space-between">
            <div role="status">
              <Status look={PAYMENT_LOOKS[payment.status]} />
            </div>
            {checkout && (
              <Text size="sm">
                {t('Time left', '剩余时间')} <Countdown until={payment.expires_at} />
              </Text>
            )}
          </Group>
          {checkout ? <Instructions payment={payment} checkout={checkout} /> : <Outcome payment={payment} />}
        </Stack>
      </Paper>

      <Paper>
        <Stack gap={6}>
          <Fact label={payment.order_no ? t('For the order', '本次应付') : t('Top-up', '充值金额')}>
            <Price amount={payment.amount} size="sm" />
          </Fact>
          {Number(payment.wallet_part) > 0 && (
            <Fact label={t('From your wallet', '余额已抵扣')}>
              <Price amount={payment.wallet_part} size="sm" fw={400} />
            </Fact>
          )}
          {Number(payment.fee) > 0 && (
            <Fact label={t('Fee', '手续费')}>
              <Price amount={payment.fee} size="sm" fw={400} />
            </Fact>
          )}
          <Fact label={t('Through', '支付方式')}>{paysWith(payment)}</Fact>
          <Fact label={t('Payment number', '支付单号')}>{payment.reference}</Fact>
        </Stack>
      </Paper>

      <Button component={Link} href={back.href} variant={isUnderWay(payment) ? 'subtle' : 'filled'}>
        {back.label}
      </Button>
    </>
  );
}

function Outcome({ payment }: { payment: Payment }) {
  const credited = formatPrice(payment.credited, useSite()?.currency);
  const [received, due] = [payment.received, payment.due].map((amount) => formatPrice(amount, payment.currency));
  if (payment.status === 'creating' || payment.status === 'waiting') return <Loading />;

  const words = {
    confirming: t(
      'Your payment has been seen and is being confirmed. Do not send it again.',
      '已检测到付款，正在等待确认，请勿重复转账。',
    ),
    review: t('The shop is checking this payment. Do not send it again.', '店铺正在核对这笔付款，请勿重复转账。'),
    short: t(
      `Only ${received} of ${due} arrived. ${credited} has been credited to you, and you can pay the rest separately.`,
      `应付 ${due}，实际到账 ${received}。已为你入账 ${credited}，差额可另行支付。`,
    ),
    paid: t(`Thank you. ${credited} has been credited to you.`, `支付成功，已入账 ${credited}。`),
    expired: t(
      'Time is up, so send nothing more for this payment. If you have already paid, keep its number: money that arrives late is still credited.',
      '该笔支付已超时，请勿再转账。如已付款，请保留支付单号，迟到的款项仍会入账。',
    ),
    failed: t(
      'This payment did not go through. Try again, or pay another way.',
      '该笔支付未成功，请重试或换一种支付方式。',
    ),
  };
  return <Text>{words[payment.status]}</Text>;
}
