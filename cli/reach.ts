import pg from 'pg';
import { destination, type Logger, pino } from 'pino';
import { messageOf } from '../activities/platform/common/errors.js';
import type { Config } from '../activities/platform/config.js';
import { createPool, type Db, openDatabase } from '../activities/platform/db/database.js';
import { readKeyCheck } from '../activities/platform/keys/key-check.js';
import { openSite, type Site } from '../activities/platform/site.js';
import { type GivenConfig, readConfig } from './config.js';
import { findKey } from './key-file.js';
import { runOnce } from './lifetime.js';
import { temporalConfig, visitDatabase } from './servers.js';

const CONNECT_TIMEOUT_MS = 10_000;

/** A short command's stdout is its result, so it logs only trouble, and to stderr. */
export const quietLog = (): Logger => pino({ level: 'warn', base: null }, destination({ fd: 2, sync: true }));

/** Runs a short command on the configured site, whether or not it is being served. */
export function withSite<Result>(work: (site: Site) => Promise<Result>): Promise<Result> {
  return runOnce(async (lifetime) => {
    const given = readConfig(process.env);
    const databaseUrl = await visitDatabase(given, lifetime);
    const config = await completeConfig(given, databaseUrl);
    return work(lifetime.add(await openSite(config, { log: quietLog() })));
  });
}

export interface Database {
  db: Db;
  pool: pg.Pool;
  given: GivenConfig;
}

/** As `withSite`, for a command that needs no encryption key. It does not migrate, and so changes nothing. */
export function withDatabase<Result>(
  work: (database: Database) => Promise<Result>,
  { mayBeEmpty = false } = {},
): Promise<Result> {
  return runOnce(async (lifetime) => {
    const given = readConfig(process.env);
    const databaseUrl = await visitDatabase(given, lifetime, mayBeEmpty);
    const check = await fetchKeyCheck(databaseUrl);
    if (!check && !mayBeEmpty) throw new Error('The database holds no site yet. Check DATABASE_URL or --data-dir.');
    const pool = createPool({ ...given, databaseUrl }, quietLog());
    lifetime.add({ close: () => pool.end() });
    return work({ db: openDatabase(pool), pool, given });
  });
}

/** Fills in what the settings left to the data folder. */
export async function completeConfig(given: GivenConfig, databaseUrl: string): Promise<Config> {
  const key = findKey(given, await fetchKeyCheck(databaseUrl));
  return { ...given, databaseUrl, temporal: temporalConfig(given), encryptionKey: key.bytes };
}

/** This is the first contact with the database, so here a failure is put down to the setting. */
export async function fetchKeyCheck(connectionString: string): Promise<Buffer | undefined> {
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  // A connection that breaks between two queries would otherwise end the process.
  pool.on('error', () => undefined);
  try {
    return await readKeyCheck(pool);
  } catch (cause) {
    throw new Error(`DATABASE_URL: the database cannot be reached (${messageOf(cause)})`, { cause });
  } finally {
    await pool.end();
  }
}

/** As `withDatabase`, on a single connection. */
export function withClient<Result>(
  work: (client: pg.PoolClient, given: GivenConfig) => Promise<Result>,
  options: { mayBeEmpty?: boolean } = {},
): Promise<Result> {
  return withDatabase(async ({ pool, given }) => {
    const client = await pool.connect();
    return work(client, given).finally(() => client.release(true));
  }, options);
}
