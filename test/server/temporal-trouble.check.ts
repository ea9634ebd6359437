import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { findTemporalBinary } from '../../cli/embedded/temporal-binaries.js';
import { TEMPORAL_CLI } from '../../cli/embedded/temporal-releases.js';
import { resellFromFake } from '../support/fake-supplier.js';
import { addPeer } from '../support/peer.js';
import { procurementWhen } from '../support/procurement.js';
import { prepareSite } from './served.js';

const PAGE = 4096;

/** Overwrites each page that holds `text`, so that the file still opens and the damage shows only later. */
function damagePagesWith(file, text) {
  const bytes = readFileSync(file);
  for (let at = bytes.indexOf(text); at !== -1; at = bytes.indexOf(text, at + 1)) {
    bytes.fill('damage', at - (at % PAGE), at - (at % PAGE) + PAGE);
  }
  writeFileSync(file, bytes);
}

test('orders are taken while Temporal cannot start, and finish although its file is then damaged', async () => {
  const shop = await prepareSite();
  const TEMPORAL_CLI_PATH = join(shop.cwd, 'temporal-cli');
  const first = shop.serve({ TEMPORAL_CLI_PATH });
  await first.waitFor(/TEMPORAL_CLI_PATH.*\nOrders and webhooks are stored/);

  const [peer, supplier] = [await addPeer(shop), await resellFromFake(shop, { callback_url: '' })];
  onTestFinished(supplier.close);
  const order = await peer.buy(supplier.skuId, { callback_url: shop.receiver.url });

  symlinkSync(await findTemporalBinary(TEMPORAL_CLI), TEMPORAL_CLI_PATH);
  const { line_no } = await procurementWhen(shop, order, 'accepted');
  expect(await first.signal('SIGTERM')).toMatchObject({ code: 0 });

  const folder = join(shop.cwd, 'data/temporal');
  new Database(join(folder, 'temporal.sqlite')).exec('pragma wal_checkpoint(truncate)');
  damagePagesWith(join(folder, 'temporal.sqlite'), line_no);
  const card = supplier.deliver(supplier.orders[0]);

  const second = shop.serve();
  await second.waitFor(/could not read its data/);
  await expect.poll(() => shop.cardsToldOf(order), { timeout: 120_000 }).toEqual([card]);

  expect(supplier.creates()).toHaveLength(1);
  expect(readdirSync(folder).filter((name) => name.startsWith('set-aside-'))).toHaveLength(1);
});
