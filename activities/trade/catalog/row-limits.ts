import { conflict } from '../../platform/common/errors.js';
import type { Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';

/** These tables are read whole, so they are kept small. */
const LIMITS = {
  categories: { most: 1000, name: 'categories' },
  member_levels: { most: 200, name: 'levels' },
};

/** Call it before adding a row. Its lock holds the count until the commit. */
export async function requireUnderRowLimit(trx: Trx, table: keyof typeof LIMITS): Promise<void> {
  await lockName(trx, `row-limit:${table}`);
  const { count } = await trx
    .selectFrom(table)
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .executeTakeFirstOrThrow();

  const { most, name } = LIMITS[table];
  if (count >= most) throw conflict(`too_many_${name}`, `a site may have ${most} ${name}; reuse one that it has`);
}
