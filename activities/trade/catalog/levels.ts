import Big from 'big.js';
import { z } from 'zod';
import { orNotFound } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { id, localized } from '../../platform/common/schemas.js';
import { type Db, inTransaction } from '../../platform/db/database.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import { displayName, icon, jsonIfGiven, refuseTaken, slug } from './fields.js';
import { requireUnderRowLimit } from './row-limits.js';

const RATE_RULE = rule(
  'must be above 0 and at most 100, with at most two decimals, such as "92.5"',
  '须大于 0 且不超过 100，最多两位小数，如 92.5',
);

const rate = z
  .union([z.string().regex(/^\d{1,3}(\.\d{1,2})?$/), z.int().transform(String)], { error: RATE_RULE })
  .pipe(z.string().refine((percent) => new Big(percent).gt(0) && new Big(percent).lte(100), RATE_RULE))
  .describe('The share of the price that members pay: "90" is a tenth off');

export const newLevel = z.strictObject({
  slug,
  name: displayName,
  rate: rate.optional(),
  icon: icon.optional(),
  is_active: z.boolean().optional(),
});

export const levelChanges = newLevel.partial();

export const memberLevel = z.object({
  id,
  slug: z.string(),
  name: localized,
  icon: z.string(),
  rate: z.string(),
  is_active: z.boolean(),
});

export function listLevels(db: Db, page: PageQuery) {
  return fetchPage(db.selectFrom('member_levels').selectAll(), 'member_levels.id', page);
}

export function createLevel(db: Db, fields: z.output<typeof newLevel>) {
  return inTransaction(db, async (trx) => {
    await requireUnderRowLimit(trx, 'member_levels');
    return trx
      .insertInto('member_levels')
      .values({ ...fields, name: JSON.stringify(fields.name) })
      .returningAll()
      .executeTakeFirstOrThrow()
      .catch(refuseTaken('slug', 'level'));
  });
}

export function changeLevel(db: Db, levelId: number, changes: z.output<typeof levelChanges>) {
  return db
    .updateTable('member_levels')
    .set((eb) => ({ ...changes, slug: changes.slug ?? eb.ref('slug'), name: jsonIfGiven(changes.name) }))
    .where('id', '=', levelId)
    .returningAll()
    .executeTakeFirstOrThrow(orNotFound('The level'))
    .catch(refuseTaken('slug', 'level'));
}
