import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { batched } from '../../../activities/platform/db/batched.js';
import { addCardProduct } from '../../support/goods.js';
import { addPeer } from '../../support/peer.js';
import { latch } from '../../support/procurement.js';
import { startSite } from '../../support/site.js';

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(async () => {
  await shop.expectCleanBooks();
  await shop.stop();
});

const times = (count, job) => Promise.all(Array.from({ length: count }, (_, index) => job(index)));

test('a lone item goes at once, and those of its group that come meanwhile share the next run', async () => {
  const first = latch();
  const run = batched((_db, items) => first.opened.then(() => items));
  const results = [run(shop.db, 'a', 1), run(shop.db, 'a', 2), run(shop.db, 'b', 3), run(shop.db, 'a', 4)];
  first.open();

  expect(await Promise.all(results)).toEqual([[1], [2, 4], [3], [2, 4]]);
  expect(await run(shop.db, 'a', 5)).toEqual([5]);
});

test('in a rush each number buys once, and each order is read with its own cards and by its own buyer', async () => {
  const [peer, stranger] = [await addPeer(shop), await addPeer(shop)];
  const goods = await addCardProduct(shop, { count: 30 });
  const numbers = Array.from({ length: 12 }, () => randomUUID());
  const quantityOf = (index) => 1 + (index % 2);

  const orders = await times(36, (index) =>
    peer.buy(goods.skuId, { downstream_order_no: numbers[index % 12], quantity: quantityOf(index) }),
  );
  expect(orders.map(({ order_id }) => order_id)).toEqual(orders.map((_, index) => orders[index % 12].order_id));

  const [read, pried] = await Promise.all([
    times(12, (index) => peer.read(orders[index])),
    times(12, (index) => stranger.send('GET', `/orders/${orders[index].order_id}`)),
  ]);
  const cards = read.map(({ fulfillment }) => fulfillment.payload.split('\n'));
  expect(read.map(({ order_no }) => order_no)).toEqual(orders.slice(0, 12).map(({ order_no }) => order_no));
  expect(cards.map(({ length }) => length)).toEqual(numbers.map((_, index) => quantityOf(index)));
  expect([new Set(cards.flat()).size, await peer.balance()]).toEqual([18, '820.00']);
  expect(pried.map(({ status }) => status)).toEqual(Array(12).fill(404));
});

test.each([
  ['stock', { count: 7 }, '1000.00', 'insufficient_stock'],
  ['money', { count: 20 }, '75.00', 'payment_failed'],
])('a rush that runs out of %s sells all that it can, and refuses only the rest', async (_, stock, balance, code) => {
  const [peer, goods] = [await addPeer(shop, { balance }), await addCardProduct(shop, stock)];
  const replies = await times(20, () => peer.order(goods.skuId));

  expect(replies.map(({ body }) => body.error_code ?? 'a sale').sort()).toEqual([
    ...Array(7).fill('a sale'),
    ...Array(13).fill(code),
  ]);
  expect(Number(await peer.balance())).toBe(Number(balance) - 70);
});
