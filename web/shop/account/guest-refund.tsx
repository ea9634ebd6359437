import { Alert, Paper } from '@mantine/core';
import { useState } from 'react';
import { formatPrice, formatTime } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import type { Order } from '../orders/order-row.js';
import { PayoutForm } from './payout-form.js';
import { PayoutView } from './payout-view.js';

/** What the shop owes a guest, until it has reached them. Mount it on a guest's order that cannot be paid. */
export default function GuestRefund({ order, token }: { order: Order; token: string | undefined }) {
  const access = { params: { order_no: order.order_no }, headers: { 'Order-Token': token ?? '' } };
  const refund = api.useRead('GET /orders/:order_no/refund', access, { refetchInterval: 10_000 }).data;
  const [sent, setSent] = useState(0);
  if (!refund) return null;

  const { channels, payouts, refunded_elsewhere } = refund;
  const isOwed = Number(refund.owed) > 0;
  const owed = formatPrice(refund.owed, order.currency);

  return (
    <>
      {isOwed && (
        <Alert color="orange" title={t(`The shop owes you ${owed}`, `店铺应退你 ${owed}`)}>
          {channels.length > 0
            ? t(
                "Say below where to send it, or give the shop this order's number.",
                '请在下方填写收款信息，或凭订单号联系店铺退回。',
              )
            : t("To get it back, give the shop this order's number.", '请凭订单号联系店铺退回。')}
        </Alert>
      )}
      {isOwed && channels.length > 0 && (
        <Paper>
          <PayoutForm
            key={sent}
            channels={channels}
            quote={({ channel_id }) =>
              api.call('POST /orders/:order_no/refund/quote', { ...access, body: { channel_id } })
            }
            send={({ amount: _all, ...body }) => api.call('POST /orders/:order_no/refund', { ...access, body })}
            onSent={() => setSent(sent + 1)}
          />
        </Paper>
      )}
      {payouts.map((payout) => (
        <PayoutView
          key={payout.id}
          payout={payout}
          cancel={() =>
            api.call('POST /orders/:order_no/refund/:reference/cancel', {
              ...access,
              params: { ...access.params, reference: payout.reference },
            })
          }
        />
      ))}
      {refunded_elsewhere.map(({ id, amount, created_at }) => (
        <Alert key={id}>
          {t(
            `The shop recorded that it refunded you ${formatPrice(amount, order.currency)} directly, on ${formatTime(created_at)}.`,
            `店铺已于 ${formatTime(created_at)} 登记直接退还你 ${formatPrice(amount, order.currency)}。`,
          )}
        </Alert>
      ))}
    </>
  );
}
