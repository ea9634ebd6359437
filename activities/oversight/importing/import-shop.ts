import { sql } from 'kysely';
import { both } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { LONG_WORK } from '../../platform/db/time-limits.js';
import type { Site } from '../../platform/site.js';
import type { Subject } from '../../platform/subject.js';
import { checkBooks } from '../audit/audit.js';
import { restartOpenWork } from '../schedules/sweep.js';
import { noteSalesBelowCost } from './below-cost.js';
import { importCards } from './cards.js';
import { importCatalog } from './catalog.js';
import { importChannels } from './channels.js';
import { noteDebts } from './debts.js';
import { importDiscounts } from './discounts.js';
import { claimEmptySite } from './empty-site.js';
import { OpeningLedger } from './ledger.js';
import { importMembers } from './members.js';
import type { Move, Progress } from './move.js';
import { type Note, Notes } from './notes.js';
import { importOpenPayments } from './open-payments.js';
import { importOperators } from './operators.js';
import { importOrders, resumeOrders } from './orders/write.js';
import { Pictures } from './pictures.js';
import { cannotImport } from './refusal.js';
import { importSettings } from './settings.js';
import { asObject, asText } from './source/cells.js';
import type { OldShop } from './source/old-shop.js';
import { checkSecretKey } from './source/secrets.js';
import { importSuppliers, refreshResoldGoods } from './suppliers.js';
import { readTotals, type Total } from './totals.js';
import { importWallets } from './wallets.js';

const DEFAULT_CURRENCY = 'CNY';
const BREACHES_SHOWN = 5;

export interface ImportOptions {
  /** Does all of the import, and then undoes it. */
  preview?: boolean;
  onProgress?(progress: Progress): void;
}

export interface ImportReport {
  isPreview: boolean;
  source: string;
  currency: string;
  totals: Total[];
  notes: Note[];
  rulesChecked: number;
}

/** Fills an empty site from a Dujiao-Next shop, in one transaction. The site's database need not be migrated. */
export async function importShop(
  site: Site,
  subjects: readonly Subject[],
  shop: OldShop,
  options: ImportOptions = {},
): Promise<ImportReport> {
  const trx = await site.db.startTransaction().execute();
  try {
    await sql.raw(LONG_WORK).execute(trx);
    const report = await moveIn({ ...site, db: trx }, trx, subjects, shop, options);
    await (options.preview ? trx.rollback() : trx.commit()).execute();
    return report;
  } catch (error) {
    await trx
      .rollback()
      .execute()
      .catch(() => {});
    throw error;
  }
}

async function moveIn(
  site: Site,
  trx: Trx,
  subjects: readonly Subject[],
  shop: OldShop,
  { preview = false, onProgress }: ImportOptions,
): Promise<ImportReport> {
  let step = both('', '');
  const begin = (en: string, zh: string) => {
    step = both(en, zh);
    onProgress?.({ step });
  };
  const { currency } = site.config;
  const notes = new Notes(currency);
  const move: Move = {
    shop,
    trx,
    site,
    notes,
    now: site.now(),
    advance: (done, total) => onProgress?.({ step, done, total }),
  };

  begin('Checking both sides', '正在检查新旧两站');
  const isKeyChecked = await checkSecretKey(shop);
  const config = (await shop.setting('site_config')) ?? {};
  await claimEmptySite(site, trx, asText(config.currency).toUpperCase() || DEFAULT_CURRENCY);
  for (const name of shop.lacking()) notes.add('older_schema', { name });
  // A plan that was made while a table was empty would scan it for every row that refers to it.
  await sql`set local enable_seqscan = off; set local jit = off`.execute(trx);

  begin('Catalogue and pictures', '商品与图片');
  const pictures = new Pictures(move, asText(asObject(config.brand).site_url));
  const catalog = await importCatalog(move, pictures);

  begin('Settings, channels and suppliers', '设置、支付渠道与供应商');
  await importSettings(move, config, pictures);
  const channels = await importChannels(move);
  const suppliers = await importSuppliers(move, catalog);

  begin('Members and operators', '会员与操作员');
  const members = await importMembers(move);
  await importOperators(move);

  begin('Orders', '订单');
  const imported = { catalog, members, suppliers, ledger: new OpeningLedger(trx) };
  const orders = await importOrders(move, imported);
  if (orders.hasGuestPasswords && !isKeyChecked) notes.add('unchecked_key');

  begin('Cards', '卡密');
  await importCards(move, catalog, orders.lineOfCard);

  begin('Wallets', '钱包');
  await importWallets(move, imported, orders);

  begin('Discounts and unfinished work', '优惠与未完成的事项');
  await sql`set local enable_seqscan = on`.execute(trx);
  await analyze(trx);
  await importDiscounts(move, catalog);
  await resumeOrders(move, orders);
  await refreshResoldGoods(move, catalog);
  await noteSalesBelowCost(move);
  await importOpenPayments(move, members, channels);
  await noteDebts(move, members);
  await notes.openCases(trx);
  await restartOpenWork(site, subjects);

  begin('Auditing the books', '正在核对账目');
  const rulesChecked = await requireCleanBooks(trx, subjects);
  const totals = await readTotals(move, catalog, members);

  if (await shop.database.hasChanged()) {
    if (!preview) throw stillRunning();
    notes.add('still_running');
  }
  return { isPreview: preview, source: shop.database.name, currency, totals, notes: notes.list(), rulesChecked };
}

/** Only the tables that have grown: statistics of an empty one would mislead the site once it trades. */
async function analyze(trx: Trx): Promise<void> {
  const { rows } = await sql<{ name: string }>`
    select relname as name from pg_stat_xact_user_tables where n_tup_ins > 1000`.execute(trx);
  for (const { name } of rows) await sql`analyze ${sql.table(name)}`.execute(trx);
}

async function requireCleanBooks(trx: Trx, subjects: readonly Subject[]): Promise<number> {
  const results = await checkBooks(trx, subjects);
  const breaches = results.flatMap((result) => result.breaches).slice(0, BREACHES_SHOWN);
  if (breaches.length === 0) return results.length;

  throw cannotImport(
    'books_unsound',
    `The imported books would not pass the audit: ${breaches.join('; ')}.`,
    `导入后的账目无法通过核对：${breaches.join('；')}。`,
  );
}

const stillRunning = () =>
  cannotImport(
    'still_running',
    'The old shop changed during the import, so it is still running, and both would sell the same cards. Stop it first.',
    '导入期间旧店的数据有变化，说明它仍在运行，两边会售出同样的卡密。请先停止旧店。',
  );
