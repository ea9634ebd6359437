import { Alert, Button, Group, Paper, Stack, Text } from '@mantine/core';
import { IconExternalLink } from '@tabler/icons-react';
import { Link } from 'wouter';
import { formatMoney } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Loading } from '../../shared/states.js';
import { useSite } from '../api.js';
import { Copyable } from '../parts/copy.js';
import { Countdown } from '../parts/countdown.js';
import { Fact, Price, Status } from '../parts/facts.js';
import { isUnderWay, PAYMENT_LOOKS, type Payment } from './payment.js';
import { QrCode } from './qr-code.js';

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
          <Fact label={payment.order_no ? t('For the order', '订单应付') : t('Top-up', '充值金额')}>
            <Price amount={payment.amount} size="sm" />
          </Fact>
          {Number(payment.fee) > 0 && (
            <Fact label={t('Fee', '手续费')}>
              <Price amount={payment.fee} size="sm" fw={400} />
            </Fact>
          )}
          <Fact label={t('Through', '支付方式')}>{payment.channel}</Fact>
          <Fact label={t('Payment number', '支付单号')}>{payment.reference}</Fact>
        </Stack>
      </Paper>

      <Button component={Link} href={back.href} variant={isUnderWay(payment) ? 'subtle' : 'filled'}>
        {back.label}
      </Button>
    </>
  );
}

function Instructions({ payment, checkout }: { payment: Payment; checkout: NonNullable<Payment['checkout']> }) {
  const { address, network, url, qr_text } = checkout;
  const { currency } = payment;
  // Every digit counts: some gateways tell payments apart by the last ones.
  const due = payment.due.includes('.') ? payment.due.replace(/\.?0+$/, '') : payment.due;

  return (
    <>
      <Copyable label={t('Exact amount', '应付金额')} text={due}>
        <Text fz={28} fw={700} lh={1.2}>
          {due} <small style={{ fontSize: 16 }}>{currency}</small>
        </Text>
      </Copyable>
      {qr_text && <QrCode text={qr_text} />}
      {qr_text && qr_text === url && (
        <Text size="xs" c="dimmed" ta="center">
          {t('Scan it to open the cashier on another device', '可扫码在其他设备上打开收银台')}
        </Text>
      )}
      {network && (
        <Fact label={t('Network', '转账网络')}>
          <Text span fw={700}>
            {network}
          </Text>
        </Fact>
      )}
      {address && <Copyable label={t('Address', '收款地址')} text={address} />}
      {address && (
        <Alert color="orange" p="sm">
          {network
            ? t(`Send only ${currency}, and only over ${network}. `, `请只通过 ${network} 网络转入 ${currency}。`)
            : t(`Send only ${currency}. `, `请只转入 ${currency}。`)}
          {t(
            "The exact amount must arrive, so add your wallet's or exchange's fee on top.",
            '到账金额须与上方完全一致，钱包或交易所的手续费请另行加上。',
          )}
        </Alert>
      )}
      {url && (
        <Button
          component="a"
          href={url}
          target="_blank"
          rel="noopener noreferrer"
          variant={address ? 'default' : 'filled'}
          rightSection={<IconExternalLink size={16} />}
        >
          {t('Open the cashier', '前往收银台')}
        </Button>
      )}
      <Text size="xs" c="dimmed" ta="center">
        {t('This page moves on by itself when your payment arrives.', '付款到账后，本页会自动更新。')}
      </Text>
    </>
  );
}

function Outcome({ payment }: { payment: Payment }) {
  const credited = formatMoney(payment.credited, useSite()?.currency);
  const [received, due] = [payment.received, payment.due].map((amount) => formatMoney(amount, payment.currency));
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
