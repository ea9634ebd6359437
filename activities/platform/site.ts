import type { Pool } from 'pg';
import { type Logger, pino } from 'pino';
import { Vault } from './common/vault.js';
import type { Config } from './config.js';
import { createPool, type Db, openDatabase } from './db/database.js';
import { migrate } from './db/migrate.js';
import { Notifications } from './db/notifications.js';
import { HttpClient } from './http/client.js';
import { Gate } from './http/gate.js';
import { requireSameIdentity } from './identity.js';
import { Metrics } from './metrics/metrics.js';

/** Everything that one site's code depends on. A process may hold several. */
export interface Site {
  config: Config;
  db: Db;
  pool: Pool;
  notifications: Notifications;
  vault: Vault;
  http: HttpClient;
  gate: Gate;
  log: Logger;
  metrics: Metrics;
  now(): Date;
  close(): Promise<void>;
}

type Overrides = Partial<Pick<Site, 'log' | 'now'>>;

/** Touches no database, so the schema may be missing or old. */
export function createSite(config: Config, overrides: Overrides = {}): Site {
  const log = overrides.log ?? pino({ level: config.logLevel, base: { site: config.temporal.namespace } });
  const pool = createPool(config, log);
  const notifications = new Notifications(config.databaseUrl, log);
  const http = new HttpClient(config.allowedNetworks);

  return {
    config,
    db: openDatabase(pool),
    pool,
    notifications,
    vault: new Vault(config.encryptionKey),
    http,
    gate: new Gate(),
    log,
    metrics: new Metrics(),
    now: overrides.now ?? (() => new Date()),
    async close() {
      await Promise.all([http.close(), pool.end(), notifications.close()]);
    },
  };
}

/** Connects to the database and brings it up to date. */
export async function openSite(config: Config, overrides: Overrides = {}): Promise<Site> {
  const site = createSite(config, overrides);
  try {
    await migrate(site.pool);
    await requireSameIdentity(site.db, site.vault, config);
    return site;
  } catch (error) {
    await site.close();
    throw error;
  }
}
