import type { z } from 'zod';
import { closeCases } from '../../platform/cases/cases.js';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { type Db, inTransaction, type Trx } from '../../platform/db/database.js';
import { fetchPage } from '../../platform/db/paging.js';
import { refreshSchedules } from '../../platform/outbox/schedules.js';
import type { Site } from '../../platform/site.js';
import { refreshGoodsOf } from '../catalog/refresh.js';
import {
  type connectionChanges,
  type connectionFilter,
  type connectionView,
  type newConnection,
  priceRules,
} from './connection-schemas.js';
import { facts } from './facts.js';
import { LOW_BALANCE_CASE, watchBalance } from './low-balance.js';
import { requireRate, whyUnpriceable } from './readiness.js';
import type { Connection } from './tables.js';

export const SYNC_FAILING_CASE = 'supplier_sync_failing';

type Changes = z.output<typeof connectionChanges>;

export function viewOfConnection(site: Site, connection: Connection): z.output<typeof connectionView> {
  return { ...connection, needs_exchange_rate: whyUnpriceable(site, connection) !== undefined };
}

export function findConnection(db: Db, connectionId: number): Promise<Connection> {
  return selectConnection(db, connectionId).executeTakeFirstOrThrow(orNotFound('The connection'));
}

export async function listConnections(site: Site, filter: z.output<typeof connectionFilter>) {
  const all = site.db.selectFrom('connections').selectAll();
  const page = await fetchPage(filter.status ? all.where('status', '=', filter.status) : all, 'id', filter);
  return { ...page, items: page.items.map((connection) => viewOfConnection(site, connection)) };
}

export function createConnection(site: Site, { api_secret, ...fields }: z.output<typeof newConnection>) {
  return inTransaction(site.db, async (trx) => {
    await requireAnotherSite(site, trx, fields);
    await refreshSchedules(trx);
    return trx
      .insertInto('connections')
      .values({ ...fields, sealed_api_secret: site.vault.seal(api_secret) })
      .returningAll()
      .executeTakeFirstOrThrow();
  });
}

export async function changeConnection(site: Site, connectionId: number, changes: Changes): Promise<Connection> {
  const { api_secret, is_enabled, is_same_account, ...fields } = changes;

  const changed = await inTransaction(site.db, async (trx) => {
    const current = await lockConnection(trx, connectionId);
    const next = { ...current, ...fields };

    if (fields.site_url || fields.api_key) await requireAnotherSite(site, trx, next);
    if (next.api_key !== current.api_key && !is_same_account) await requireKeyUnused(trx, current, next.site_url);
    if (current.exchange_rate !== null) requireRate(site, next);

    const isUntested =
      next.site_url !== current.site_url || next.api_key !== current.api_key || api_secret !== undefined;
    const isEnabled = is_enabled ?? current.status !== 'disabled';
    const enabledStatus = isUntested || current.status !== 'active' ? 'pending' : 'active';

    const stored = await trx
      .updateTable('connections')
      .set({
        ...fields,
        sealed_api_secret: api_secret === undefined ? undefined : site.vault.seal(api_secret),
        status: isEnabled ? enabledStatus : 'disabled',
        problem: isUntested ? null : undefined,
      })
      .where('id', '=', connectionId)
      .returningAll()
      .executeTakeFirstOrThrow();

    await watchBalance(trx, stored);
    if (!isEnabled) await closeCases(trx, [SYNC_FAILING_CASE], String(connectionId), facts.disabled());
    if (is_enabled !== undefined || fields.sync_interval_minutes !== undefined) await refreshSchedules(trx);
    return stored;
  });

  // Also when the values are the same, so that repeating a request that was cut short finishes its work.
  const affectsGoods = ['is_enabled', 'stale_after_minutes', ...Object.keys(priceRules.shape)].some(
    (name) => name in changes,
  );
  if (affectsGoods) await refreshGoodsOf(site, connectionId);
  return changed;
}

export function deleteConnection(db: Db, connectionId: number): Promise<void> {
  return inTransaction(db, async (trx) => {
    await selectConnection(trx, connectionId).forUpdate().executeTakeFirstOrThrow(orNotFound('The connection'));

    for (const table of ['mappings', 'sku_sources', 'purchases'] as const) {
      if (await isUsedIn(trx, table, connectionId)) {
        throw conflict(
          'connection_in_use',
          both('the connection has goods or purchases; disable it instead', '该连接已有商品或采购记录，请改为停用'),
        );
      }
    }
    await trx.deleteFrom('connections').where('id', '=', connectionId).execute();
    await closeCases(trx, [LOW_BALANCE_CASE, SYNC_FAILING_CASE], String(connectionId), facts.deleted());
    await refreshSchedules(trx);
  });
}

function selectConnection(db: Db, connectionId: number) {
  return db.selectFrom('connections').selectAll().where('id', '=', connectionId);
}

function lockConnection(trx: Trx, connectionId: number): Promise<Connection> {
  return selectConnection(trx, connectionId).forNoKeyUpdate().executeTakeFirstOrThrow(orNotFound('The connection'));
}

async function isUsedIn(trx: Trx, table: 'mappings' | 'sku_sources' | 'purchases', connectionId: number) {
  const rows = trx.selectFrom(table).select('id').where('connection_id', '=', connectionId);
  return (await rows.limit(1).executeTakeFirst()) !== undefined;
}

/** A key that this site issued gives it away under any address. */
async function requireAnotherSite(site: Site, trx: Trx, target: Pick<Connection, 'site_url' | 'api_key'>) {
  const ownKey = await trx
    .selectFrom('credentials')
    .select('id')
    .where('api_key', '=', target.api_key)
    .executeTakeFirst();
  if (ownKey || target.site_url === site.config.publicUrl) {
    throw conflict(
      'connection_to_self',
      both(
        "this is the site's own address or one of its own keys; give the supplier's",
        '这是本站自己的地址或密钥，请填写供应商的',
      ),
    );
  }
}

/**
 * Under another account, the repeat of an open purchase would buy again; at another site, our ids would name other
 * goods. A new URL alone is safe, because no other site knows the key.
 */
async function requireKeyUnused(trx: Trx, current: Connection, nextUrl: string): Promise<void> {
  const open = await trx
    .selectFrom('purchases')
    .select('number')
    .where('connection_id', '=', current.id)
    .where('status', 'in', ['unknown', 'accepted'])
    .limit(1)
    .executeTakeFirst();

  const advice = 'Add a new connection for another account, or send is_same_account: true';
  if (open)
    throw conflict(
      'purchases_open',
      both(
        `purchase ${open.number} is still open under the old key. ${advice}`,
        `采购单 ${open.number} 在旧密钥下尚未完成。若是另一个账户，请新建连接；否则请确认这是同一账户`,
      ),
    );
  if (nextUrl !== current.site_url && (await isUsedIn(trx, 'sku_sources', current.id))) {
    throw conflict(
      'goods_mapped',
      both(
        `goods are mapped to the old site's product ids. ${advice}`,
        '已有商品映射到原站点。若是另一个账户，请新建连接；否则请确认这是同一账户',
      ),
    );
  }
}
