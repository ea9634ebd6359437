import { randomUUID } from 'node:crypto';
import { expect, onTestFinished } from 'vitest';
import { gatewayNamed } from '../../../activities/money/gateways/index.js';
import { startSandbox } from '../../../sandbox/index.js';
import { addChannel, payerOf, paymentOf } from '../../support/gateways.js';
import { addCardProduct } from '../../support/goods.js';
import { guestOf, item, liftCheckoutCaps } from '../../support/shoppers.js';
import { eventually } from '../../support/site.js';

export const TRON = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';
const PAYEE = {
  userName: '测试',
  phone: '10000000000',
  idCard: 'TEST0001',
  bank: '建设银行',
  bankAccount: '6217000000112233',
};

/** Gives `shop` a sandbox. Each payment and payout is worth 70.00, which is 10 USDT. */
export async function withGateways(shop) {
  const sandbox = await startSandbox();
  onTestFinished(() => sandbox.close());
  await shop.admin.put('/settings/reconciliation', { gateway_requests_per_minute: 60_000 });
  await shop.admin.put('/settings/payouts', { approval_above: '1000.00' });
  await liftCheckoutCaps(shop);
  const { skuId } = await addCardProduct(shop, { count: 20, price: '70.00' });

  const paymentWhen = (payment, status) =>
    eventually(async () => expect((await paymentOf(shop, payment)).status).toBe(status));
  const payoutWhen = ({ id }, status) =>
    eventually(async () => expect((await shop.admin.get(`/payouts/${id}`)).status).toBe(status));

  async function open(gateway) {
    const channel = await addChannel(shop, sandbox, gateway);
    const paysOut = gatewayNamed(gateway).capabilities.payouts;
    if (paysOut) {
      const terms = { is_enabled: true, is_offered_to_buyers: false, exchange_rate: '7' };
      await shop.admin.put(`/payout-channels/${channel.id}`, terms);
    }

    async function startPayment() {
      const order = await guestOf(shop).buy([item({ skuId })], { email: `${randomUUID()}@example.com` });
      const payment = await payerOf(shop, order).start(channel);
      await paymentWhen(payment, 'waiting');
      return { ...payment, order };
    }

    function requestPayout(fields = {}) {
      const destination =
        gateway === '1bitpay' ? { network: 'BANK', payee: PAYEE } : { network: 'TRC20', address: TRON };
      const request = { channel_id: channel.id, amount: '70.00', ...destination, idempotency_key: randomUUID() };
      return shop.admin.post('/payouts', { ...request, ...fields });
    }

    async function startPayout() {
      const payout = await requestPayout();
      await payoutWhen(payout, 'accepted');
      return payout;
    }

    return {
      ...channel,
      paysOut,
      startPayment,
      requestPayout,
      startPayout,
      async paidPayment() {
        const payment = await startPayment();
        await channel.standIn.pay(payment.reference);
        await paymentWhen(payment, 'paid');
        return payment;
      },
      /** Sends back the excess of a payment made twice over. The gateway files the transfer under the payment. */
      async paidRefund() {
        const payment = await startPayment();
        await channel.standIn.pay(payment.reference, { amount: '20' });
        await paymentWhen(payment, 'paid');

        const refund = await requestPayout({ payment_id: (await paymentOf(shop, payment)).id });
        await payoutWhen(refund, 'accepted');
        await channel.standIn.finishPayout(payment.reference);
        await payoutWhen(refund, 'paid');
        return { ...refund, transfer: payment.reference };
      },
      async endedPayout(result = 'paid') {
        const payout = await startPayout();
        await channel.standIn.finishPayout(payout.reference, result);
        await payoutWhen(payout, result);
        return payout;
      },
    };
  }

  return { open, paymentWhen, payoutWhen };
}
