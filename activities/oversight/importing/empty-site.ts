import { CompiledQuery, sql } from 'kysely';
import { messageOf } from '../../platform/common/errors.js';
import type { Trx } from '../../platform/db/database.js';
import { applyMigrations } from '../../platform/db/migrate.js';
import { requireSameIdentity } from '../../platform/identity.js';
import type { Site } from '../../platform/site.js';
import { cannotImport } from './refusal.js';

/** The old shop's rows keep their ids, so none of ours may be there. All other trade hangs on these. */
const MUST_BE_EMPTY = {
  orders: ['orders', '订单'],
  ledger_transfers: ['ledger entries', '账目'],
  payouts: ['payouts', '出款'],
  buyers: ['buyers', '买家'],
  products: ['products', '商品'],
  categories: ['categories', '分类'],
  member_levels: ['member levels', '会员等级'],
  connections: ['suppliers', '供应商'],
  coupons: ['coupons', '优惠券'],
  gift_card_batches: ['gift cards', '礼品卡'],
};

/**
 * Sets the site up if it never started, inside the import's transaction, so that a preview or a failure leaves an empty
 * database empty. Then it keeps a running site, or a second import, from trading until that transaction ends.
 */
export async function claimEmptySite(site: Site, trx: Trx, shopCurrency: string): Promise<void> {
  if (site.config.currency !== shopCurrency) {
    throw cannotImport(
      'other_currency',
      `The old shop keeps its books in ${shopCurrency}, and this site's CURRENCY is ${site.config.currency}. Set CURRENCY=${shopCurrency}, now and whenever the site runs.`,
      `旧店的币种是 ${shopCurrency}，而本站的 CURRENCY 是 ${site.config.currency}。请设置 CURRENCY=${shopCurrency}，以后运行时也保持不变。`,
    );
  }

  await applyMigrations({ query: (text, values) => trx.executeQuery(CompiledQuery.raw(text, values)) });
  await requireSameIdentity(trx, site.vault, site.config).catch((error) => {
    throw cannotImport(
      'other_currency',
      `${messageOf(error)}. Import into a new data folder or an empty database.`,
      `本站已用其他币种或密钥启动过（${messageOf(error)}）。请导入到新的数据文件夹或空数据库。`,
    );
  });

  // The first look spares a site that is trading from being held up by the lock.
  await requireEmpty(trx);
  await sql`lock table ${sql.join(Object.keys(MUST_BE_EMPTY).map((name) => sql.table(name)))} in exclusive mode`.execute(
    trx,
  );
  await requireEmpty(trx);
}

async function requireEmpty(trx: Trx): Promise<void> {
  const found = [];
  for (const [table, words] of Object.entries(MUST_BE_EMPTY)) {
    const { rows } = await sql`select from ${sql.table(table)} limit 1`.execute(trx);
    if (rows.length > 0) found.push(words);
  }
  if (found.length === 0) return;

  throw cannotImport(
    'site_not_empty',
    `This site is not empty: it already has trade in it (${found.map(([en]) => en).join(', ')}). Import into a new data folder or an empty database.`,
    `本站不是空站，已有${found.map(([, zh]) => zh).join('、')}。请导入到新的数据文件夹或空数据库。`,
  );
}
