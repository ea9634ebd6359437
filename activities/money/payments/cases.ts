import Big from 'big.js';
import { closeCases, DISMISS, openCase } from '../../platform/cases/cases.js';
import { excerpt } from '../../platform/common/json.js';
import type { Fact, Wording } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import type { PaymentReport } from '../gateways/index.js';
import type { Channel, Payment } from './tables.js';

export async function openPaymentReview(
  trx: Db,
  payment: Payment,
  doubt: Wording,
  seen?: PaymentReport,
): Promise<void> {
  const { id, reference, credited } = payment;
  const isCredited = new Big(payment.received).gt(0);
  await openCase(trx, {
    kind: 'payment_review',
    subject: reference,
    orderId: payment.order_id,
    reason: {
      en: `Payment ${reference} ${isCredited ? `has been credited with ${credited}` : 'was not credited'}. ${doubt.en}`,
      zh: `付款 ${reference} ${isCredited ? `已入账 ${credited}` : '尚未入账'}。${doubt.zh}`,
    },
    details: {
      payment_id: id,
      due: `${payment.due} ${payment.currency}`,
      reported: seen?.received ? `${seen.received.amount} ${seen.received.currency}` : null,
      gateway_status: payment.gateway_status,
      tx_hash: payment.tx_hash,
    },
    actions: [
      { name: 'confirm_payment', path: `/payments/${id}/confirm` },
      { name: 'check_payment', path: `/payments/${id}/check` },
      DISMISS,
    ],
  });
}

export function closePaymentCases(
  trx: Db,
  payment: Payment,
  resolution: Fact | string,
  closedBy?: string,
): Promise<void> {
  return closeCases(trx, ['payment_review'], payment.reference, resolution, closedBy);
}

/** The gateway has money for us that belongs to no payment here: after a restore, say. */
export async function reportStrayPayment(trx: Db, channel: Channel, report: PaymentReport): Promise<void> {
  const reference = excerpt(report.reference ?? report.gatewayId ?? '', 100);
  await openCase(trx, {
    kind: 'stray_payment',
    subject: `${channel.id}:${reference}`,
    reason: {
      en: `${channel.name} reports money for ${reference}, which is no payment of this channel.`,
      zh: `${channel.name} 通知 ${reference} 已到账，但该渠道下没有这笔付款。`,
    },
    details: {
      channel_id: channel.id,
      reported: report.received ? `${report.received.amount} ${report.received.currency}` : null,
      tx_hash: report.txHash ?? null,
    },
  });
}

export async function reportUnreadableWebhook(trx: Db, channel: Channel, reason: Wording): Promise<void> {
  await openCase(trx, {
    kind: 'unreadable_webhook',
    subject: String(channel.id),
    reason: {
      en: `${channel.name} sent a signed webhook that could not be read: ${reason.en}`,
      zh: `${channel.name} 发来一条签名有效但无法解析的通知：${reason.zh}`,
    },
    details: { channel_id: channel.id },
  });
}
