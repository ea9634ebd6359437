import { Alert, Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { CaseAction } from '../cases/case-action.js';
import { Section } from '../kit/page.js';
import { Status } from '../kit/status.js';
import { Money, Note, Time, To } from '../kit/values.js';
import { RequestPayoutButton } from './request.js';
import { PAYOUT_STATUSES } from './words.js';

/** What the shop owes an order's guest, and how it was repaid. Shows nothing on any other order. */
export function GuestRefund({ orderId }: { orderId: number }) {
  const refund = api.useRead(
    'GET /orders/:id/guest-refund',
    { params: { id: orderId } },
    { refetchInterval: 10_000 },
  ).data;
  if (!refund) return null;

  const { buyer_id, owed, payouts, refunded_elsewhere } = refund;
  const isOwed = Number(owed) > 0;
  if (!isOwed && payouts.length + refunded_elsewhere.length === 0) return null;

  const about = (
    <>
      {t('Still owed to the guest:', '尚未退给游客：')} <Money amount={owed} />
    </>
  );
  const actions = isOwed && (
    <>
      <CaseAction name="record_refund" path={`/guests/${buyer_id}/record-refund`} about={about} />
      <RequestPayoutButton label={t('Pay out', '出款')} about={about} source={{ buyer_id }} />
      <CaseAction name="move_credit" path={`/guests/${buyer_id}/move-credit`} about={about} />
    </>
  );

  return (
    <Section title={t("The guest's refund", '游客退款')} actions={actions}>
      {isOwed && (
        <Alert color="orange" title={about}>
          {refund.guest_may_name_address
            ? t('They can name an address on their order page.', '游客可在订单页面填写收款地址。')
            : t('No channel pays out, so they are told to contact you.', '没有可出款的渠道，页面会提示游客联系店铺。')}
        </Alert>
      )}
      {payouts.map(({ id, reference, status, amount }) => (
        <Text key={id} size="sm" component="div">
          <To to={`/payouts/${id}`}>{reference}</To> · <Money amount={amount} />{' '}
          <Status of={PAYOUT_STATUSES} value={status} />
        </Text>
      ))}
      {refunded_elsewhere.map(({ id, amount, by, evidence, created_at }) => (
        <Text key={id} size="sm" component="div">
          {t('Refunded outside the shop', '已在站外退款')} · <Money amount={amount} />
          <Note>
            <Time at={created_at} /> · {by} · {evidence}
          </Note>
        </Text>
      ))}
    </Section>
  );
}
