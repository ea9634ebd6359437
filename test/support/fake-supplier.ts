import { randomBytes } from 'node:crypto';
import { jsonClient, listen } from './http.js';
import { peerHeaders } from './peer.js';

const PRODUCT = {
  id: 1,
  slug: 'goods',
  title: { en: 'Goods' },
  price_amount: '8.00',
  fulfillment_type: 'auto',
  is_active: true,
  category_id: 0,
  skus: [{ id: 1, sku_code: 'DEFAULT', price_amount: '8.00', stock_quantity: -1, is_active: true }],
};

export const refusal = (status, code) => ({ status, body: { ok: false, error_code: code, error_message: code } });

/**
 * A supplier that behaves as real Dujiao-Next sites do, until a test replaces one of its `on` handlers.
 * It never delivers or calls back unless told to.
 */
export async function startFakeSupplier() {
  const credential = { api_key: randomBytes(32).toString('hex'), api_secret: randomBytes(64).toString('hex') };
  const orders = [];

  const viewOf = ({ request: _request, ...order }) => ({ ok: true, ...order });

  const supplier = {
    credential,
    orders,
    price: '8.00',
    balance: '1000.00',
    viewOf,

    /** Takes an order, or finds the one with its number. */
    take(request) {
      const earlier = orders.find((order) => order.request.downstream_order_no === request.json.downstream_order_no);
      if (earlier) return earlier;

      const order_id = 100 + orders.length;
      const order = { order_id, order_no: `DJ${order_id}`, status: 'paid', amount: supplier.price, currency: 'CNY' };
      orders.push({ ...order, request: request.json });
      return orders.at(-1);
    },

    on: {
      create: (request) => ({ body: { ...viewOf(supplier.take(request)), fulfillment: undefined } }),
      read: (order) => ({ body: viewOf(order) }),
      cancel: (_order) => refusal(409, 'cancel_not_allowed'),
    },

    deliver(order, payload = `SECRET-${order.order_no}`) {
      Object.assign(order, { status: 'completed', fulfillment: { type: 'auto', status: 'delivered', payload } });
      return payload;
    },

    async callBack(order, changes = {}, signer = credential) {
      const { order_id, order_no, status, fulfillment, request } = order;
      const { downstream_order_no, callback_url } = request;
      const body = JSON.stringify({ order_id, order_no, downstream_order_no, status, fulfillment, ...changes });
      return (await jsonClient(callback_url).send('POST', '', body, peerHeaders(signer, 'POST', '/callback', body)))
        .body;
    },

    creates: () => server.requests.filter(({ method, url }) => method === 'POST' && url.endsWith('/orders')),
  };

  const server = await listen((request) => {
    const path = request.url.replace('/api/v1/upstream', '');
    const timestamp = request.headers['dujiao-next-timestamp'];
    const expected = peerHeaders(credential, request.method, path, request.raw, timestamp);
    if (request.headers['dujiao-next-signature'] !== expected['Dujiao-Next-Signature']) {
      return refusal(401, 'invalid_signature');
    }

    if (path === '/ping') {
      return { body: { ok: true, protocol_version: '1.0', user_id: 1, balance: supplier.balance, currency: 'CNY' } };
    }
    if (path === '/categories') return { body: { ok: true, categories: [] } };
    if (path === '/products/1') return { body: { ok: true, product: PRODUCT } };
    if (path.startsWith('/products?')) {
      return { body: { ok: true, items: [PRODUCT], total: 1, includes_inactive: true } };
    }
    if (path === '/orders') return supplier.on.create(request);

    const order = orders.find(({ order_id }) => order_id === Number(path.split('/')[2]));
    if (!order) return refusal(404, 'order_not_found');
    return path.endsWith('/cancel') ? supplier.on.cancel(order) : supplier.on.read(order);
  });

  return Object.assign(supplier, server);
}

/** A fake supplier with a connection from `shop`, whose one product is on sale there for 10.00 as `skuId`. */
export async function resellFromFake(shop, settings = {}) {
  const supplier = await startFakeSupplier();
  const connection = await shop.admin.post('/connections', {
    name: `Fake ${supplier.credential.api_key.slice(0, 6)}`,
    site_url: supplier.url,
    ...supplier.credential,
    requests_per_minute: 0,
    retry_intervals: [1],
    ...settings,
  });
  const product = await shop.admin.post(`/connections/${connection.id}/mappings`, { supplier_product_id: 1 });
  const skuId = product.skus[0].id;
  await shop.admin.patch(`/skus/${skuId}`, { price: '10.00' });
  return Object.assign(supplier, { connectionId: connection.id, skuId });
}
