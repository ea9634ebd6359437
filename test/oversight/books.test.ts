import { sql } from 'kysely';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checkBooks } from '../../activities/oversight/audit/audit.js';
import { postTransfer } from '../../activities/platform/ledger/ledger.js';
import { subjects } from '../../activities/subjects.js';
import { resellFromFake } from '../support/fake-supplier.js';
import { addCardProduct } from '../support/goods.js';
import { addPeer } from '../support/peer.js';
import { procurementWhen } from '../support/procurement.js';
import { startSite } from '../support/site.js';

let shop;
let peer;
beforeAll(async () => {
  shop = await startSite();
  peer = await addPeer(shop);
  const [goods, supplier] = [await addCardProduct(shop), await resellFromFake(shop)];
  await peer.buy(goods.skuId, { quantity: 2 });
  await procurementWhen(shop, await peer.buy(supplier.skuId), 'accepted');
  await Promise.all([shop.stopWorker(), supplier.close()]);
});
afterAll(() => shop.stop());

test('the ledger is append-only', async () => {
  await expect(sql`update ledger_entries set amount = 1`.execute(shop.db)).rejects.toThrow('append-only');
  await expect(sql`delete from ledger_transfers`.execute(shop.db)).rejects.toThrow('append-only');
});

test('a key moves money once, and never for another amount or below zero', async () => {
  const transfer = { key: 'once', from: `wallet:${peer.id}`, to: 'adjustments', amount: '1.00', reason: 'adjustment' };
  const posted = await Promise.all([1, 2, 3].map(() => postTransfer(shop.db, transfer)));
  expect(posted.filter(Boolean)).toHaveLength(1);

  await expect(postTransfer(shop.db, { ...transfer, amount: '2.00' })).rejects.toMatchObject({
    code: 'idempotency_key_reused',
  });
  await expect(postTransfer(shop.db, { ...transfer, key: 'all', amount: '969.01' })).rejects.toMatchObject({
    code: 'insufficient_balance',
  });
  await shop.expectCleanBooks();
});

test.each([
  ['Every transfer balances', "insert into ledger_entries (transfer_id, account, amount) values (1, 'fees', 1)"],
  ['Every wallet equals its entries', 'update wallets set balance = balance + 1'],
  ['Every order was charged once, less its refunds', 'update orders set amount = amount + 1'],
  ['No card is in two orders', "update cards set fingerprint = 'same', is_void = true where line_id is not null"],
  ['Every line holds exactly its cards', 'update cards set line_id = null'],
  ['Every stock count equals its free cards', 'update card_counts set free = free + 1'],
  ['Every paid line is delivered, refunded, in progress or a case', "update procurements set status = 'exception'"],
  ['Every live purchase belongs to a line that wants it', "update purchases set status = 'delivered'"],
])('the audit finds a breach of: %s', async (rule, damage) => {
  const trx = await shop.db.startTransaction().execute();
  await sql.raw(damage).execute(trx);
  const results = await checkBooks(trx, subjects);
  await trx.rollback().execute();

  expect(results.find((result) => result.rule === rule).breaches).not.toEqual([]);
});
