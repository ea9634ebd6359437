import { Alert, Button, Text } from '@mantine/core';
import { IconExternalLink } from '@tabler/icons-react';
import { useEffect } from 'react';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Copyable } from '../parts/copy.js';
import { Fact } from '../parts/facts.js';
import { stored } from '../stored.js';
import { isPhone, type Payment, paysWith } from './payment.js';
import { QrCode } from './qr-code.js';

interface Props {
  payment: Payment;
  checkout: NonNullable<Payment['checkout']>;
}

/** The last payment that this tab has jumped to, so that Back does not jump again. */
const jumpedTo = stored('session', 'jumped-to', '');

/** Every digit counts: some gateways tell payments apart by the last ones. */
const exactly = (amount: string) => (amount.includes('.') ? amount.replace(/\.?0+$/, '') : amount);

export function Instructions(props: Props) {
  const isApp = ['alipay', 'wechat', 'qq'].includes(props.payment.method);
  return (
    <>
      {isApp ? <InApp {...props} /> : <ByTransferOrCashier {...props} />}
      <Text size="xs" c="dimmed" ta="center">
        {t('This page moves on by itself when your payment arrives.', '付款到账后，本页会自动更新。')}
      </Text>
    </>
  );
}

/** A desktop shows a code for the app to scan. A phone has the app, and goes there. */
function InApp({ payment, checkout: { url, app_url, qr_text } }: Props) {
  const { reference, method, pays_with } = payment;
  const jump = isPhone() ? (app_url ?? url) : null;
  const app = method === 'wechat' ? t('WeChat', '微信') : paysWith(payment);

  useEffect(() => {
    if (!jump || jumpedTo.get() === reference) return;
    jumpedTo.set(reference);
    location.assign(jump);
  }, [jump, reference]);

  return (
    <>
      <Text fz={32} fw={700} ta="center">
        {formatPrice(payment.due, payment.currency)}
      </Text>
      <WhyThisAmount payment={payment} />
      {jump ? (
        <Button component="a" href={jump} rel="noreferrer" size="lg">
          {t(`Pay with ${pays_with.en}`, `打开${app}付款`)}
        </Button>
      ) : (
        <>
          {qr_text && <QrCode text={qr_text} />}
          <Text fw={600} ta="center">
            {isPhone()
              ? t(`Take a screenshot, and scan it in ${app}`, `请截图保存，再用${app}扫一扫`)
              : t(`Scan it with ${app}`, `请用${app}扫码付款`)}
          </Text>
          {url && <CashierButton url={url} variant="default" />}
        </>
      )}
    </>
  );
}

function ByTransferOrCashier({ payment, checkout: { address, network, url, qr_text } }: Props) {
  const { currency } = payment;
  const due = exactly(payment.due);
  const isCashierCode = qr_text === url;

  return (
    <>
      <Copyable label={t('Exact amount', '应付金额')} text={due}>
        <Text fz={28} fw={700} lh={1.2}>
          {due} <small style={{ fontSize: 16 }}>{currency}</small>
        </Text>
      </Copyable>
      <WhyThisAmount payment={payment} />
      {qr_text && !(isCashierCode && isPhone()) && <QrCode text={qr_text} />}
      {qr_text && isCashierCode && !isPhone() && (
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
      {url && <CashierButton url={url} variant={address ? 'default' : 'filled'} />}
    </>
  );
}

function CashierButton({ url, variant }: { url: string; variant: string }) {
  return (
    <Button
      component="a"
      href={url}
      target="_blank"
      rel="noopener noreferrer"
      variant={variant}
      rightSection={<IconExternalLink size={16} />}
    >
      {t('Open the cashier', '前往收银台')}
    </Button>
  );
}

function WhyThisAmount({ payment: { due_differs, quoted } }: { payment: Payment }) {
  if (!due_differs) return null;

  const was = formatPrice(quoted.amount, quoted.currency);
  const words = {
    told_apart: t(
      `The price is ${was}. The last digits were added to tell your transfer from other people's.`,
      `原价 ${was}，末尾多出的零头用于区分你和其他人的转账。`,
    ),
    by_gateway: t(
      `The price is ${was}. The payment service changed it a little, which is how it tells payments apart.`,
      `原价 ${was}，支付网关为区分各笔付款对金额做了微调。`,
    ),
    converted: t(
      `This is ${was} at the payment service's rate. Its last digits tell your transfer from other people's.`,
      `由 ${was} 按支付网关的汇率折算，尾数用于区分你和其他人的转账。`,
    ),
  };
  return (
    <Text size="xs" c="dimmed">
      {words[due_differs]}
    </Text>
  );
}
