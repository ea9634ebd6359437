import { sql, type Updateable } from 'kysely';
import { z } from 'zod';
import { messageOf, Refusal } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/json.js';
import { idParameter, timeParameter } from '../../platform/common/schemas.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import { startsWith } from '../../platform/db/search.js';
import type { Site } from '../../platform/site.js';
import { redact } from './redact.js';
import { AUDIT_OUTCOMES, type OperatorTables, WAYS_IN, type WayIn } from './tables.js';

export interface AuditedAction {
  by: { id: number | null; username: string; via: WayIn };
  address: string | null;
  action: string;
  path: string;
  details: object;
}

export const auditQuery = pageQuery.extend({
  operator_id: idParameter.optional(),
  action: z.string().max(200).optional().describe('Such as `PATCH /buyers/:id`'),
  path: z.string().max(200).optional().describe('Such as `/buyers/7`, which also finds what is under it'),
  outcome: z.enum(AUDIT_OUTCOMES).optional(),
  from: timeParameter.optional(),
  to: timeParameter.optional(),
});

export const auditEntry = z.object({
  id: z.int(),
  operator_id: z.int().nullable(),
  username: z.string(),
  via: z.enum(WAYS_IN),
  address: z.string().nullable(),
  action: z.string(),
  path: z.string(),
  details: z.record(z.string(), z.unknown()).describe("The request's fields, with secrets redacted"),
  outcome: z.enum(AUDIT_OUTCOMES).describe('`unknown` while it runs, or if the process died meanwhile'),
  error_code: z.string().nullable(),
  result_id: z.int().nullable().describe('The id of what was made or changed'),
  created_at: z.date(),
});

/** Writes the entry first and its outcome afterwards, so that no crash leaves a change without one. */
export async function audited<Result>(site: Site, entry: AuditedAction, work: () => Promise<Result>): Promise<Result> {
  const { by, address, action, path, details } = entry;
  const { id } = await site.db
    .insertInto('audit_log')
    .values({
      operator_id: by.id,
      username: by.username,
      via: by.via,
      address,
      action,
      path: excerpt(path),
      details: JSON.stringify(redact(details)),
      created_at: site.now(),
    })
    .returning('id')
    .executeTakeFirstOrThrow();

  // The caller must hear what became of the change even if this fails.
  const conclude = (ending: Updateable<OperatorTables['audit_log']>) =>
    site.db
      .updateTable('audit_log')
      .set(ending)
      .where('id', '=', id)
      .execute()
      .catch((error) => site.log.warn({ entry: id, reason: messageOf(error) }, 'an audit entry has no outcome'));

  try {
    const result = await work();
    await conclude({ outcome: 'done', result_id: withId.safeParse(result).data?.id ?? null });
    return result;
  } catch (error) {
    await conclude(error instanceof Refusal ? { outcome: 'refused', error_code: error.code } : { outcome: 'failed' });
    throw error;
  }
}

const withId = z.object({ id: z.int() });

export function listAuditLog(db: Db, query: z.output<typeof auditQuery>) {
  const { operator_id, action, path, outcome, from, to } = query;
  let entries = db.selectFrom('audit_log').selectAll();

  if (operator_id) entries = entries.where('operator_id', '=', operator_id);
  if (action) entries = entries.where('action', '=', action);
  if (outcome) entries = entries.where('outcome', '=', outcome);
  if (from) entries = entries.where('created_at', '>=', from);
  if (to) entries = entries.where('created_at', '<', to);
  if (path) {
    entries = entries.where((eb) =>
      eb.or([eb(sql`path collate "C"`, '=', path), startsWith(eb.ref('path'), `${path}/`)]),
    );
  }
  return fetchPage(entries, 'audit_log.id', query);
}
