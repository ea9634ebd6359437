import { randomUUID } from 'node:crypto';
import { jsonClient } from './http.js';

/** What 1BitPay asks of a payer. The other gateways ignore it. */
export const PAYER = {
  userName: '测试付款人',
  phone: '13800000000',
  idCardType: 'id_card',
  idCard: '110101199001010000',
};

/** A channel with a merchant of its own at a stand-in, at 7 to the USDT. `fields.settings` add to the merchant's. */
export async function addChannel(shop, sandbox, gateway, { settings = {}, ...fields } = {}) {
  const standIn = sandbox.gateway(gateway);
  const merchant = await standIn.merchant(`m${randomUUID().slice(0, 8)}`);
  const channel = await shop.admin.post('/channels', {
    name: `${gateway} ${merchant.name}`,
    gateway,
    settings: { ...merchant.settings, ...settings },
    exchange_rate: '7',
    ...fields,
  });
  await standIn.setWebhookUrl(channel.webhook_url, merchant.name);
  return { ...channel, standIn, merchant: merchant.name };
}

export const attemptOn = (channel, fields = {}) => ({
  channel_id: channel.id,
  idempotency_key: randomUUID(),
  payer: PAYER,
  ...fields,
});

/** Whoever has an order's link, at its payment page. */
export function payerOf(shop, { order_no, token }) {
  const client = jsonClient(`${shop.url}/api/v1/shop/orders/${order_no}`, { 'Order-Token': token });
  return {
    ...client,
    start: (channel, fields?) => client.post('/payments', attemptOn(channel, fields)),
    read: ({ reference }) => client.get(`/payments/${reference}`),
  };
}

/** The payment as operators see it. */
export async function paymentOf(shop, { reference }) {
  return (await shop.admin.get(`/payments?q=${reference}`)).items[0];
}
