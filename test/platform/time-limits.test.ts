import { sql } from 'kysely';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { LONG_WORK } from '../../activities/platform/db/time-limits.js';
import { asPassingTrouble } from '../../activities/platform/db/trouble.js';
import { addCardProduct } from '../support/goods.js';
import { addPeer } from '../support/peer.js';
import { startSite } from '../support/site.js';

let shop;
beforeAll(async () => {
  shop = await startSite({ worker: false });
});
afterAll(() => shop.stop());

const LIMITS = sql`
  select current_setting('idle_in_transaction_session_timeout') as idle,
    current_setting('lock_timeout') as lock, current_setting('statement_timeout') as statement`;

test('every connection has time limits, which long work lifts for its own transaction', async () => {
  await shop.db.connection().execute(async (db) => {
    await db.transaction().execute(async (trx) => {
      await sql.raw(LONG_WORK).execute(trx);
      expect((await LIMITS.execute(trx)).rows).toEqual([{ idle: '15min', lock: '0', statement: '0' }]);
    });
    expect((await LIMITS.execute(db)).rows).toEqual([{ idle: '30s', lock: '45s', statement: '2min' }]);
  });
});

test("a host that falls silent with a wallet locked loses its transaction, and the wallet's order goes through", async () => {
  const [peer, goods] = [await addPeer(shop), await addCardProduct(shop)];
  const silent = await shop.site.pool.connect();
  await silent.query(`begin; set local idle_in_transaction_session_timeout = '1s';
    update wallets set balance = 0 where buyer_id = ${peer.id}`);

  await peer.buy(goods.skuId);

  await expect(silent.query('commit')).rejects.toThrow();
  silent.release();
  expect(await peer.balance()).toBe('990.00');
});

test.each([
  [`set local statement_timeout = 1; select pg_sleep(5)`, 'database_busy'],
  [`do $$ begin raise lock_not_available; end $$`, 'database_busy'],
  [`do $$ begin raise disk_full; end $$`, 'disk_full'],
  [`select pg_terminate_backend(pg_backend_pid())`, 'database_unavailable'],
  [`select 1 / 0`, undefined],
])('the failure of "%s" is told as %s', async (statement, code) => {
  const error = await shop.site.pool.query(statement).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Error);
  expect(asPassingTrouble(error)?.code).toBe(code);
});
