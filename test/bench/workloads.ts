import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { inLanes } from '../rig/cluster.js';
import { listen } from '../support/http.js';
import { peerHeaders } from '../support/peer.js';

export const CLIENTS = 32;
const CALLBACK_DEADLINE_MS = 300_000;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const perSecond = async (count, work) => (count * 1000) / (await millisecondsOf(work));

let turn = 0;

/** A target is `{ urls, credential, skuId }`. Its URLs are used in turn. */
async function call({ urls, credential }, method, path, fields?) {
  const body = fields ? JSON.stringify(fields) : '';
  const url = `${urls[turn++ % urls.length]}/api/v1/upstream${path}`;
  const response = await request(url, {
    method,
    body: body || undefined,
    headers: peerHeaders(credential, method, path, body),
  });
  const reply = await response.body.json();
  if (!reply.ok) throw new Error(`${method} ${path}: ${JSON.stringify(reply)}`);
  return reply;
}

const order = (target, fields) =>
  call(target, 'POST', '/orders', { sku_id: target.skuId, quantity: 1, downstream_order_no: randomUUID(), ...fields });

function requireDistinct(cards) {
  if (cards.some((card) => !card) || new Set(cards).size !== cards.length)
    throw new Error('a card is missing or came twice');
}

/** Orders, and then reads, each card. */
export function sales(target, count) {
  return perSecond(count, async () => {
    const orders = await inLanes(count, CLIENTS, () => order(target, {}));
    const read = async (index) => (await call(target, 'GET', `/orders/${orders[index].order_id}`)).fulfillment?.payload;
    requireDistinct(await inLanes(count, CLIENTS, read));
  });
}

export function cataloguePages(target, count) {
  return perSecond(count, () =>
    inLanes(count, CLIENTS, async () => {
      const { items } = await call(target, 'GET', '/products?page_size=50');
      if (items.length !== 50) throw new Error(`a page of ${items.length} products`);
    }),
  );
}

async function withReceiver(work) {
  const awaited = new Map();
  const receiver = await listen(({ json }) => {
    if (json.fulfillment) awaited.get(json.downstream_order_no)?.(json.fulfillment.payload);
    return { body: { ok: true } };
  });

  async function orderWithCallback(target) {
    const downstream_order_no = randomUUID();
    const card = new Promise((resolve) => awaited.set(downstream_order_no, resolve));
    await order(target, { downstream_order_no, callback_url: receiver.url });
    return { card };
  }

  const overdue = sleep(CALLBACK_DEADLINE_MS, undefined, { ref: false }).then(() =>
    Promise.reject(new Error('a callback never came')),
  );
  try {
    return await Promise.race([work(orderWithCallback), overdue]);
  } finally {
    // The last acknowledgements are still on their way.
    await sleep(500);
    await receiver.close();
  }
}

export function salesWithCallbacks(target, count) {
  return withReceiver((place) =>
    perSecond(count, async () => {
      const placed = await inLanes(count, CLIENTS, () => place(target));
      requireDistinct(await Promise.all(placed.map(({ card }) => card)));
    }),
  );
}

/** The median time from an order to its callback, one at a time. */
export function timeToCallback(target, count) {
  return withReceiver(async (place) => {
    const times = await inLanes(count, 1, async () => {
      // An uneven pause, so that orders cannot fall in step with a timer.
      await sleep(Math.random() * 300);
      return millisecondsOf(async () => (await place(target)).card);
    });
    return median(times);
  });
}
