// Times `waystation import dujiao-next` from a SQLite shop into a new data folder, with its embedded PostgreSQL.
// Linux only. Usage: npm run bench:import [-- ORDERS], with five cards for each order.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { ShopBuilder } from './old-shop.js';
import { createSqlite, insertIntoSqlite, writeFolder } from './storing.js';

const MAIN = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));
const ORDERS = Number(process.argv[2] ?? 100_000);
const CARDS = ORDERS * 5;
const LIMITS = { seconds: 180, megabytes: 500 };

/** Four in ten orders are guests', three members' and three peers'. One in ten is resold, and one in ten has two lines. */
function* rowsOf(shop: ShopBuilder) {
  const newCard = () => randomBytes(12).toString('hex');
  const connection = shop.connection('https://supplier.invalid', { api_key: 'key', api_secret: 'secret' });
  const resold = shop.resell(connection, 'resold', '10.00');
  const skus = Array.from({ length: 200 }, (_, index) => shop.sku(shop.product(`goods-${index}`), '9.90'));
  const members = Array.from({ length: ORDERS / 10 }, (_, index) =>
    shop.member(`m${index}@example.com`, { balance: 9000 }),
  );
  // A wallet's row changes with each order, so these go in last.
  const wallets = shop.rows.filter(([table]) => table === 'wallet_accounts');
  yield* shop.rows.splice(0).filter(([table]) => table !== 'wallet_accounts');

  let cards = 0;
  for (let index = 0; index < ORDERS; index += 1) {
    const kind = index % 10;
    const buyer = kind < 4 ? shop.guest(`g${index}@example.com`, 'password') : members[Math.floor(index / 10)];
    const request = kind >= 7 ? { downstream_order_no: `P${index}`, callback_url: 'https://peer.invalid/' } : undefined;

    if (kind === 9) {
      const order = shop.order(buyer, [{ sku: resold, payload: newCard() }], { status: 'delivered', request });
      shop.purchase(connection, order, 'fulfilled', { upstream_order_id: index, upstream_amount: 8 });
    } else {
      const lines = (kind === 0 ? [0, 1] : [0]).map((step) => ({
        sku: skus[(index + step) % skus.length],
        cards: [newCard(), newCard()],
        item: { coupon_discount: kind === 4 ? 1 : 0 },
      }));
      shop.order(buyer, lines, { request });
      cards += 2 * lines.length;
    }
    yield* shop.rows.splice(0);
  }

  for (; cards < CARDS; cards += 1) {
    shop.card(skus[cards % skus.length], newCard());
    yield* shop.rows.splice(0);
  }
  yield* wallets;
}

/** Empty once the process has ended. */
function procFile(pid, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

const megabytesIn = (file: string, field: string) =>
  Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(file)?.[1] ?? 0) / 1024;

/** Of a process and all below it, with shared pages counted once. */
function memoryOfTree(pid): number {
  const children = procFile(pid, `task/${pid}/children`).match(/\d+/g) ?? [];
  return children.reduce((sum, child) => sum + memoryOfTree(child), megabytesIn(procFile(pid, 'smaps_rollup'), 'Pss'));
}

function cpuOfEndedChildren(): number {
  const [user, system] = procFile('self', 'stat').split(') ')[1].split(' ').slice(13, 15);
  return Math.round((Number(user) + Number(system)) / 100);
}

const folder = mkdtempSync(join(tmpdir(), 'waystation-import-bench-'));
try {
  const shop = new ShopBuilder();
  const db = createSqlite(join(folder, 'old/db/dujiao.db'));
  insertIntoSqlite(db, rowsOf(shop));
  db.exec('pragma wal_checkpoint(truncate)');
  db.close();
  writeFolder(shop, join(folder, 'old'));

  const [loadBefore, cpuBefore, began] = [loadavg()[0], cpuOfEndedChildren(), performance.now()];
  const secondsSoFar = () => Number(((performance.now() - began) / 1000).toFixed(1));
  const env = { PATH: process.env.PATH, HOME: process.env.HOME };
  const command = spawn(process.execPath, [MAIN, 'import', 'dujiao-next', 'old', '--json'], { cwd: folder, env });
  command.stderr.on('data', (line) => process.stderr.write(`${secondsSoFar()} s\t${line}`));

  const peak = { command: 0, withDatabase: 0 };
  const watching = setInterval(() => {
    peak.command = Math.max(peak.command, Math.round(megabytesIn(procFile(command.pid, 'status'), 'VmHWM')));
    peak.withDatabase = Math.max(peak.withDatabase, Math.round(memoryOfTree(command.pid)));
  }, 500);
  const [output, [code]] = await Promise.all([text(command.stdout), once(command, 'close')]);
  const seconds = secondsSoFar();
  clearInterval(watching);
  if (code !== 0) throw new Error('the import failed');

  const totals = Object.fromEntries(JSON.parse(output).totals.map(({ name, after }) => [name, Number(after)]));
  const cards = totals.unsold_cards + totals.sold_cards;
  const load = `${loadBefore.toFixed(1)} before, ${loadavg()[0].toFixed(1)} after`;
  console.table([
    {
      orders: totals.orders,
      cards,
      seconds,
      'CPU s': cpuOfEndedChildren() - cpuBefore,
      'command MB': peak.command,
      'with PostgreSQL MB': peak.withDatabase,
      cores: availableParallelism(),
      load,
    },
  ]);

  const isWhole = totals.orders === ORDERS && cards === CARDS;
  if (!isWhole || seconds >= LIMITS.seconds || peak.withDatabase >= LIMITS.megabytes) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
