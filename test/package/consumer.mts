// A user's program. It is type-checked and run beside the installed package, once pg and Temporal are taken away.
import assert from 'node:assert/strict';
import { InvalidCallback, type Order, PeerClient, PeerError, signedHeaders, verifyCallback } from 'waystation';

const credential = { apiKey: 'key', apiSecret: 'secret' };
const body = '{"event":"order.fulfilled","order_id":1,"order_no":"A","status":"completed","amount":1.10,"timestamp":1}';
const headers = signedHeaders(credential, { method: 'POST', path: '/api/v1/upstream/callback', body }, new Date());

const amount: Order['amount'] = verifyCallback(credential, { headers, body }).amount;
assert.equal(amount, '1.10');
assert.throws(() => verifyCallback(credential, { headers, body: `${body} ` }), InvalidCallback);

const client = new PeerClient({ url: 'http://127.0.0.1', ...credential, fetch: async () => new Response('') });
await assert.rejects(client.ping(), PeerError);
// @ts-expect-error An order needs its own number.
await assert.rejects(client.createOrder({ sku_id: 1, quantity: 1 }), TypeError);
