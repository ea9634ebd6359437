import type { Selectable } from 'kysely';
import { z } from 'zod';
import { badRequest, orNotFound } from '../../platform/common/errors.js';
import { language } from '../../platform/common/language.js';
import { both } from '../../platform/common/wording.js';
import { fetchPage, type PageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { caseKind } from '../monitor/inbox.js';
import type { AlertTables } from './tables.js';
import { type AlertTarget, alertTarget } from './targets.js';

const fields = z.strictObject({
  name: z.string().trim().min(1).max(100),
  language,
  kinds: z.array(caseKind).min(1).max(100).nullable().describe('The kinds of case to hear of. Null is all of them.'),
  is_enabled: z.boolean(),
  target: alertTarget,
});

export const newDestination = fields.extend({
  language: fields.shape.language.default('en'),
  kinds: fields.shape.kinds.default(null),
  is_enabled: fields.shape.is_enabled.default(true),
});

export const destinationChanges = fields.partial();

type Row = Selectable<AlertTables['alert_destinations']>;

export type Destination = Omit<Row, 'sealed_target'> & { target: AlertTarget };

const orMissing = orNotFound('The alert destination');

function opened({ vault }: Site, { sealed_target, ...row }: Row): Destination {
  return { ...row, target: vault.openJson<AlertTarget>(sealed_target) };
}

export async function listDestinations(site: Site, query: PageQuery) {
  const page = await fetchPage(site.db.selectFrom('alert_destinations').selectAll(), 'id', query);
  return { ...page, items: page.items.map((row) => opened(site, row)) };
}

export async function readDestination(site: Site, id: number): Promise<Destination> {
  const rows = site.db.selectFrom('alert_destinations').selectAll().where('id', '=', id);
  return opened(site, await rows.executeTakeFirstOrThrow(orMissing));
}

export async function addDestination(site: Site, { target, ...rest }: z.output<typeof newDestination>) {
  const row = await site.db
    .insertInto('alert_destinations')
    .values({ ...rest, sealed_target: site.vault.sealJson(withSecret(target)) })
    .returningAll()
    .executeTakeFirstOrThrow();
  return opened(site, row);
}

export async function changeDestination(site: Site, id: number, changes: z.output<typeof destinationChanges>) {
  const stored = await readDestination(site, id);
  if (Object.keys(changes).length === 0) return stored;

  const { target, ...rest } = changes;
  const sealed_target = target && site.vault.sealJson(withSecret(target, stored.target));
  const row = await site.db
    .updateTable('alert_destinations')
    .set({ ...rest, sealed_target })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow(orMissing);
  return opened(site, row);
}

export async function removeDestination({ db }: Site, id: number): Promise<void> {
  await db.deleteFrom('alert_destinations').where('id', '=', id).returning('id').executeTakeFirstOrThrow(orMissing);
}

function withSecret(target: AlertTarget, stored?: AlertTarget): AlertTarget {
  if (target.type === 'email' || target.secret) return target;
  if (target.type === 'webhook' && stored?.type === 'webhook') return { ...target, secret: stored.secret };

  // A bot's token travels in the URL, so it is never sent to a new server unless it is typed again.
  if (target.type === 'telegram' && stored?.type === 'telegram' && target.api_base_url === stored.api_base_url) {
    return { ...target, secret: stored.secret };
  }
  throw badRequest(
    both(
      'target.secret: is needed for a new destination, type or api_base_url',
      '新建告警渠道、更换类型或接口地址时，必须重新填写密钥',
    ),
  );
}
