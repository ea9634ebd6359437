import { sql } from 'kysely';
import { defineSubject } from '../../platform/subject.js';
import { findProductsToImport, importNextProduct } from './batch-import.js';
import { beginCatalogRun } from './run-step.js';
import { openRuns, requestScheduledSync, WORKFLOW_OF } from './runs.js';
import { pingForSync, syncListingPage, syncProductById } from './sync.js';

export const supplierSubject = defineSubject({
  activities: {
    requestScheduledSync,
    beginCatalogRun,
    pingForSync,
    syncListingPage,
    syncProductById,
    findProductsToImport,
    importNextProduct,
  },

  openWork: (['sync', 'import'] as const).map((kind) => ({
    workflow: WORKFLOW_OF[kind],
    find: (db) =>
      openRuns(db, kind)
        .select([sql<string>`connection_id::text`.as('key'), sql<null>`null`.as('order_no')])
        .distinct(),
  })),

  async schedules({ db }) {
    const connections = await db
      .selectFrom('connections')
      .select(['id', 'sync_interval_minutes'])
      .where('status', '<>', 'disabled')
      .where('sync_interval_minutes', '>', 0)
      .execute();

    return connections.map(({ id, sync_interval_minutes }) => ({
      id: `catalog-sync-${id}`,
      workflow: 'catalogSyncDue',
      key: String(id),
      everySeconds: sync_interval_minutes * 60,
    }));
  },
});
