import { conflict } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';

/** These tables are read whole, so they are kept small. */
const LIMITS = {
  categories: { most: 1000, name: 'categories', zh: '分类' },
  member_levels: { most: 200, name: 'levels', zh: '会员等级' },
  shop_pages: { most: 30, name: 'pages', zh: '页面' },
};

/** Call it before adding a row. Its lock holds the count until the commit. */
export async function requireUnderRowLimit(trx: Trx, table: keyof typeof LIMITS): Promise<void> {
  await lockName(trx, `row-limit:${table}`);
  const { count } = await trx
    .selectFrom(table)
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .executeTakeFirstOrThrow();

  const { most, name, zh } = LIMITS[table];
  if (count >= most)
    throw conflict(
      `too_many_${name}`,
      both(`a site may have ${most} ${name}; reuse one that it has`, `最多只能有 ${most} 个${zh}，请使用已有的`),
    );
}
