import { randomUUID } from 'node:crypto';
import { jsonClient } from './http.js';
import { topUp } from './peer.js';

export const item = ({ skuId }, quantity = 1, fields = {}) => ({ sku_id: skuId, quantity, ...fields });

/** `order` never throws; `buy` expects success. */
function shopper(shop, headers) {
  const client = jsonClient(`${shop.url}/api/v1/shop`, headers);
  const cart = (items, fields) => ({ items, idempotency_key: randomUUID(), ...fields });
  return {
    ...client,
    order: (items, fields = {}) => client.send('POST', '/orders', cart(items, fields)),
    buy: (items, fields = {}) => client.post('/orders', cart(items, fields)),
  };
}

/** `address` counts only on a site whose TRUSTED_PROXIES holds loopback. */
export function guestOf(shop, address = undefined) {
  return shopper(shop, address ? { 'X-Forwarded-For': address } : {});
}

export async function addMember(shop, { balance = '1000.00', ...fields } = {}) {
  const account = { email: `${randomUUID()}@example.com`, password: randomUUID() };
  const { id } = await shop.admin.post('/buyers', { ...account, ...fields });
  const { token } = await shop.shop().post('/sign-in', account);
  if (Number(balance) > 0) await topUp(shop, id, balance);

  const headers = { Authorization: `Bearer ${token}` };
  return {
    id,
    email: account.email,
    ...shopper(shop, headers),
    from: (address) => shopper(shop, { ...headers, 'X-Forwarded-For': address }),
    balance: async () => (await shop.admin.get(`/buyers/${id}`)).balance,
  };
}

/** Whoever has an order's link. */
export function linkHolder(shop, { order_no, token }) {
  const client = jsonClient(`${shop.url}/api/v1/shop/orders/${order_no}`, { 'Order-Token': token });
  return {
    read: () => client.get(''),
    pay: () => client.send('POST', '/pay'),
    cancel: () => client.send('POST', '/cancel'),
  };
}

/** Puts money in the wallet behind an order, as a payment would. */
export async function creditBuyerOf(shop, { order_no }, amount) {
  const orders = shop.db.selectFrom('orders').select('buyer_id').where('order_no', '=', order_no);
  const { buyer_id } = await orders.executeTakeFirstOrThrow();
  await topUp(shop, buyer_id, amount);
  return buyer_id;
}

export function liftCheckoutCaps(shop, settings = {}) {
  return shop.admin.put('/settings/checkout', {
    max_unpaid_orders_per_buyer: 10_000,
    max_unpaid_orders_per_address: 10_000,
    max_held_units_per_buyer: 1_000_000,
    max_held_units_per_address: 1_000_000,
    ...settings,
  });
}

export const outcomeOf = ({ status, body }) => (status === 200 ? 'ok' : `${status} ${body.error_code}`);

/** A shop order as the console reads it. */
export async function detailsOf(shop, { order_no }) {
  const [{ id }] = (await shop.admin.get(`/orders?q=${order_no}`)).items;
  return shop.admin.get(`/orders/${id}`);
}
