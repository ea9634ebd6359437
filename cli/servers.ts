import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { messageOf } from '../activities/platform/common/errors.js';
import type { TemporalConfig } from '../activities/platform/config.js';
import { sqlStateOf } from '../activities/platform/db/database.js';
import type { GivenConfig } from './config.js';
import { FolderInUse, isLocked } from './embedded/lock.js';
import { postgresUrl, startPostgres } from './embedded/postgres.js';
import { signalIfAlive } from './embedded/processes.js';
import type { ChildServer } from './embedded/server.js';
import { keepHistoriesAWeek, startTemporal, temporalEndpoints } from './embedded/temporal.js';
import type { Lifetime } from './lifetime.js';

const SITE_DATABASE = 'waystation';
const USUAL_TEMPORAL_PORTS = { grpc: 7233, ui: 8233 };
const BRIEFLY = 'a short command';
const DUPLICATE_DATABASE = '42P04';
const RESTART_PAUSE_MS = 2000;
const DAMAGE_WATCH_MS = 3000;

const postgresFolder = (dataDir: string) => join(dataDir, 'postgres');
const temporalFolder = (dataDir: string) => join(dataDir, 'temporal');

export const isServed = (dataDir: string) => isLocked(postgresFolder(dataDir));

export function makeDataFolder(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new Error(`DATA_DIR: the folder cannot be made (${messageOf(error)})`);
  }
}

/** Starts the data folder's PostgreSQL, after any short command that has it, and returns the superuser's URL. */
export async function hostPostgres(dataDir: string, purpose: string, lifetime: Lifetime): Promise<string> {
  makeDataFolder(dataDir);
  for (let attempt = 1; ; attempt++) {
    try {
      const { url, server } = lifetime.add(await startPostgres({ folder: postgresFolder(dataDir), purpose }));
      restartAfterCrashes(server, lifetime);
      return url;
    } catch (error) {
      if (!(error instanceof FolderInUse && error.purpose === BRIEFLY)) throw error;
      if (attempt === 1) console.error(`Waiting for process ${error.pid} to finish with ${dataDir}...`);
    }
  }
}

export async function hostTemporal(dataDir: string, lifetime: Lifetime) {
  makeDataFolder(dataDir);
  const options = { folder: temporalFolder(dataDir), preferredPorts: USUAL_TEMPORAL_PORTS };
  const { address, uiUrl, server, isDamaged, setDataAside } = lifetime.add(await startTemporal(options));

  restartAfterCrashes(server, lifetime, async () => {
    if (isDamaged()) await setDataAside();
    await server.start();
    await keepHistoriesAWeek(address);
  });
  const watch = setInterval(() => {
    if (server.pid && isDamaged()) signalIfAlive(server.pid, 'SIGKILL');
  }, DAMAGE_WATCH_MS);
  lifetime.add({ close: async () => clearInterval(watch) });

  await keepHistoriesAWeek(address);
  return { address, uiUrl };
}

function restartAfterCrashes(server: ChildServer, lifetime: Lifetime, restart = () => server.start()): void {
  server.onCrash = async () => {
    console.error(`${server.name} stopped unexpectedly. Starting it again.`);
    while (!lifetime.isClosing) {
      try {
        return await restart();
      } catch (error) {
        console.error(messageOf(error));
        await sleep(RESTART_PAUSE_MS);
      }
    }
  };
}

/** Creates the database if it is missing, and returns its URL. */
export async function ensureDatabase(serverUrl: string, name = SITE_DATABASE): Promise<string> {
  const client = new pg.Client(serverUrl);
  await client.connect();
  try {
    await client.query("select pg_advisory_lock(hashtext('waystation databases'))");
    await client.query(`create database ${client.escapeIdentifier(name)}`);
  } catch (error) {
    if (sqlStateOf(error) !== DUPLICATE_DATABASE) throw error;
  } finally {
    await client.end();
  }
  return new URL(`/${name}`, serverUrl).href;
}

/** For a short command: DATABASE_URL, or the PostgreSQL that `serve` is running, or one started for the occasion. */
export async function visitDatabase(given: GivenConfig, lifetime: Lifetime, mayCreate = false): Promise<string> {
  if (given.databaseUrl) return given.databaseUrl;
  const folder = postgresFolder(given.dataDir);
  if (!mayCreate && !existsSync(folder)) {
    throw new Error(
      `There is no site in ${given.dataDir}. Give its --data-dir or DATABASE_URL, or run "waystation serve".`,
    );
  }

  for (let attempt = 1; ; attempt++) {
    try {
      return await ensureDatabase(await hostPostgres(given.dataDir, BRIEFLY, lifetime));
    } catch (error) {
      if (!(error instanceof FolderInUse)) throw error;
    }
    try {
      return await ensureDatabase(postgresUrl(folder));
    } catch (error) {
      // Its owner may be starting it, or stopping it.
      if (attempt === 100) throw error;
    }
  }
}

/** For `api` and `worker`, which start no server: DATABASE_URL, or the PostgreSQL that `serve` is running. */
export async function runningDatabase({ databaseUrl, dataDir }: GivenConfig): Promise<string> {
  if (databaseUrl) return databaseUrl;
  if (!isServed(dataDir)) throw notRunning('DATABASE_URL', dataDir);
  return ensureDatabase(postgresUrl(postgresFolder(dataDir)));
}

/** TEMPORAL_ADDRESS, or else the data folder's server. Without one the address is empty. */
export function temporalConfig({ temporal, dataDir }: GivenConfig): TemporalConfig {
  if (temporal.address) return { ...temporal, address: temporal.address };
  const folder = temporalFolder(dataDir);
  const { address, uiUrl } = isLocked(folder) ? temporalEndpoints(folder) : { address: '', uiUrl: undefined };
  return { ...temporal, address, uiUrl: temporal.uiUrl ?? uiUrl, tls: false, apiKey: undefined };
}

export function notRunning(setting: string, dataDir: string): Error {
  return new Error(
    `${setting} is not set, and "waystation serve" is not running on ${dataDir}. Only it starts servers.`,
  );
}
