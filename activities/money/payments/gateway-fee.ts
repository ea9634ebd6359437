import Big from 'big.js';
import { toMoney } from '../../platform/common/money.js';
import type { Trx } from '../../platform/db/database.js';
import { postTransfer } from '../../platform/ledger/ledger.js';
import { type Amount, gatewayNamed } from '../gateways/index.js';
import { accountOfChannel, readChannel } from './channel.js';
import { type LockedPayment, updatePayment } from './state.js';

/** The first fee that the gateway states counts, unless it cannot be true. Reconciliation shows any other. */
export async function bookReportedFee(trx: Trx, locked: LockedPayment, fee: Amount): Promise<void> {
  const { gateway_fee, currency, received } = locked.payment;
  if (gateway_fee !== null || fee.currency !== currency || new Big(fee.amount).gt(received)) return;
  await bookFee(trx, locked, fee.amount);
}

/** Where the gateway states no fee, the channel's settings say what it keeps of the total so far. */
export async function bookAgreedFee(trx: Trx, locked: LockedPayment): Promise<void> {
  const { channel_id, received, exchange_rate, gateway_fee } = locked.payment;
  const channel = await readChannel(trx, channel_id);
  if (gatewayNamed(channel.gateway).capabilities.reportsFee) return;

  const share = new Big(received).times(channel.gateway_fee_percent).div(100);
  const fee = share.plus(new Big(channel.gateway_fee_fixed).div(exchange_rate)).round(8);
  if (fee.gt(gateway_fee ?? 0)) await bookFee(trx, locked, fee.toFixed());
}

async function bookFee(trx: Trx, locked: LockedPayment, total: string): Promise<void> {
  const { payment } = locked;
  const worthOf = (fee: string) => toMoney(new Big(fee).times(payment.exchange_rate));

  await postTransfer(trx, {
    key: `gateway_fee:${payment.reference}:${total}`,
    from: 'fees',
    to: accountOfChannel(payment.channel_id),
    amount: toMoney(new Big(worthOf(total)).minus(worthOf(payment.gateway_fee ?? '0'))),
    reason: 'gateway_fee',
    orderId: payment.order_id,
    memo: payment.reference,
  });
  await updatePayment(trx, locked, { gateway_fee: total });
}
