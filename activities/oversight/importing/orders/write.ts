import { sql } from 'kysely';
import { canSendMail } from '../../../platform/mail/smtp-settings.js';
import { writeSettings } from '../../../platform/settings/settings.js';
import { importedOrderPasswords } from '../../../trade/checkout/order-password.js';
import { refreshOrder } from '../../../trade/orders/state.js';
import { raiseException } from '../../../trade/procurement/cases.js';
import { lockJob } from '../../../trade/procurement/job.js';
import { continueIds, insertRows, preparedAhead } from '../bulk.js';
import type { Move } from '../move.js';
import { IS_PARENT } from '../source/old-shop.js';
import { type OldOrder, readOrders, readShadowedOrders } from './read.js';
import { addOrder, type Imported, type ImportedOrders, noRows, TABLES, type Writing } from './rows.js';

/** Orders keep their parent's id and number, and each item becomes a line under its child's number. */
export async function importOrders(move: Move, imported: Imported): Promise<ImportedOrders> {
  const { shop, trx, site } = move;
  const writing: Writing = {
    ...move,
    ...imported,
    rows: noRows(),
    result: { lineOfCard: new Map(), held: [], unfinishedIds: [], stuckLines: [], hasGuestPasswords: false },
    shadowedIds: await readShadowedOrders(shop),
    sendsMail: await canSendMail(site),
    lastBuyerId: [...imported.members.keys()].reduce((last, id) => Math.max(last, id), await shop.lastId('users')),
    noCart: site.vault.seal(''),
  };

  const total = await shop.count('orders', { where: IS_PARENT });
  let done = 0;

  function add(order: OldOrder): void {
    addOrder(writing, order);
    done += 1;
  }

  function take() {
    const { rows } = writing;
    writing.rows = noRows();
    return rows;
  }

  for await (const rows of preparedAhead(readOrders(shop), add, take)) {
    for (const table of TABLES) await insertRows(trx, table, rows[table]);
    await imported.ledger.flush();
    move.advance(done, total);
  }

  await continueIds(trx, 'buyers', writing.lastBuyerId);
  await continueIds(trx, 'orders', await shop.lastId('orders'));
  await continueIds(trx, 'order_lines');
  await continueIds(trx, 'procurements');
  if (writing.result.hasGuestPasswords)
    await writeSettings(site, importedOrderPasswords, { key: shop.config.secretKey });
  return writing.result;
}

/** Hands what the old shop left unfinished to the rules that new orders follow. It needs the cards and the ledger. */
export async function resumeOrders({ trx }: Move, { unfinishedIds, stuckLines }: ImportedOrders): Promise<void> {
  await sql`
    select book_discounts(id) from orders
    where paid_at is not null and id in (select order_id from order_lines where coupon_discount > 0)`.execute(trx);
  for (const id of unfinishedIds) await refreshOrder(trx, id);
  for (const { id, problem } of stuckLines) await raiseException(trx, await lockJob(trx, id), problem);
}
