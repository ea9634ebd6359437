import type { Fact } from '../common/wording.js';
import type { Db, Trx } from '../db/database.js';
import { closeCases, type NewCase, openCase } from './cases.js';
import type { CaseKind } from './kinds.js';

/**
 * For a cause that is seen again and again, such as low stock. Like `openCase`, but a case that an operator dismissed
 * stays closed until `closeRecurringCase` says that the cause has been gone.
 */
export async function openUnlessDismissed(trx: Trx, found: NewCase): Promise<void> {
  const about = { kind: found.kind, subject: found.subject };

  // Waits for a dismissal that is under way, so that the next statement sees it.
  await trx
    .selectFrom('cases')
    .select('id')
    .where((row) => row.and({ ...about, status: 'open' }))
    .forNoKeyUpdate()
    .execute();
  const dismissal = await trx
    .selectFrom('dismissals')
    .select('kind')
    .where((row) => row.and(about))
    .executeTakeFirst();

  if (!dismissal) await openCase(trx, found);
}

export async function closeRecurringCase(
  db: Db,
  kind: CaseKind,
  subject: string,
  resolution: Fact | string,
): Promise<void> {
  await closeCases(db, [kind], subject, resolution);
  await db.deleteFrom('dismissals').where('kind', '=', kind).where('subject', '=', subject).execute();
}
