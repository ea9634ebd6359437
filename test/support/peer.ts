import { createHash, createHmac, randomUUID } from 'node:crypto';
import { jsonClient } from './http.js';

const BASE = '/api/v1/upstream';

/** Written apart from the product's signing, so that the two cannot share a mistake. */
export function peerHeaders({ api_key, api_secret }, method, path, body, timestamp = Math.floor(Date.now() / 1000)) {
  const text = [method, BASE + path.split('?')[0], timestamp, createHash('md5').update(body).digest('hex')].join('\n');
  return {
    'Dujiao-Next-Api-Key': api_key,
    'Dujiao-Next-Timestamp': String(timestamp),
    'Dujiao-Next-Signature': createHmac('sha256', api_secret).update(text).digest('hex'),
  };
}

/** A signed client for a site's peer API. `send` never throws; `get`, `post` and `buy` expect `ok: true`. */
export function peerClient(url, credential) {
  function send(method, path, fields?, headers = {}) {
    const body = typeof fields === 'string' || Buffer.isBuffer(fields) ? fields : JSON.stringify(fields);
    const signed = peerHeaders(credential, method, path, body ?? '');
    return jsonClient(url + BASE).send(method, path, body, { ...signed, ...headers });
  }

  async function expectingOk(reply) {
    const { status, body } = await reply;
    if (!body.ok) throw new Error(`the peer API answered ${status} ${JSON.stringify(body)}`);
    return body;
  }

  const order = (sku_id, fields = {}) =>
    send('POST', '/orders', { sku_id, quantity: 1, downstream_order_no: randomUUID(), ...fields });

  return {
    send,
    order,
    get: (path) => expectingOk(send('GET', path)),
    post: (path, fields?) => expectingOk(send('POST', path, fields)),
    buy: (skuId, fields?) => expectingOk(order(skuId, fields)),
    read: ({ order_id }) => expectingOk(send('GET', `/orders/${order_id}`)),
    cancel: ({ order_id }) => send('POST', `/orders/${order_id}/cancel`),
    balance: async () => (await expectingOk(send('POST', '/ping'))).balance,
  };
}

export function topUp(shop, buyerId, amount) {
  return shop.admin.post(`/buyers/${buyerId}/wallet/adjustments`, {
    amount,
    reason: 'test',
    idempotency_key: randomUUID(),
  });
}

/** A buyer with an approved credential and money. */
export async function addPeer(shop, { balance = '1000.00', ...fields } = {}) {
  const buyer = await shop.admin.post('/buyers', { email: `${randomUUID()}@example.com`, ...fields });
  const credential = await shop.admin.post(`/buyers/${buyer.id}/credential`);
  if (Number(balance) > 0) await topUp(shop, buyer.id, balance);
  return { id: buyer.id, credential, ...peerClient(shop.url, credential) };
}
