import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../../activities/platform/common/errors.js';
import { readEnd, readIfPresent } from './files.js';
import { lockFolder } from './lock.js';
import { LOOPBACK, rememberedPort } from './ports.js';
import { ChildServer, stopLeftover } from './server.js';
import { findTemporalBinary } from './temporal-binaries.js';
import { TEMPORAL_CLI } from './temporal-releases.js';

const DATABASE = 'temporal.sqlite';
const START_ATTEMPTS = 4;

const PORT_TAKEN = /address already in use/;
/** SQLite's words, which a server that is running may also log. */
const DAMAGED = /file is not a database|disk image is malformed|failed with internal error.*no such (table|column)/;
const UNREADABLE = /not a database|malformed|corrupt|schema|no such (table|column)/i;

const DYNAMIC_CONFIG = {
  // It would call Temporal's own host.
  'frontend.enableServerVersionCheck': false,
  // These four make one small server answer three to four times sooner.
  'history.transferProcessorMaxPollRPS': 1000,
  'system.enableActivityEagerExecution': true,
  'matching.numTaskqueueReadPartitions': 1,
  'matching.numTaskqueueWritePartitions': 1,
  // These two make a new namespace and its search attributes usable at once.
  'system.forceSearchAttributesCacheRefreshOnRead': true,
  'system.namespaceCacheRefreshInterval': '500ms',
};

export interface TemporalOptions {
  /** Holds the data, ports and log. Made if missing. */
  folder: string;
  /** Used on the first start if they are free. Otherwise any free ports are. */
  preferredPorts?: { grpc: number; ui: number };
  /** False never waits for the disk, for data that is thrown away. It still survives a killed process. */
  durable?: boolean;
}

export interface EmbeddedTemporal {
  address: string;
  uiUrl: string;
  server: ChildServer;
  /** Whether the server has met damage in its file, which may show long after the start. */
  isDamaged(): boolean;
  /** Call it while the server is down. */
  setDataAside(): Promise<void>;
  /** Stops the server and frees the folder. */
  close(): Promise<void>;
}

/** Starts Temporal's development server and its UI, on loopback: neither has a sign-in. */
export async function startTemporal(options: TemporalOptions): Promise<EmbeddedTemporal> {
  const folder = resolve(options.folder);
  const command = await findTemporalBinary(TEMPORAL_CLI);
  const unlock = await lockFolder(folder, 'Temporal');
  try {
    const server = await startServer(folder, command, options);
    return {
      ...temporalEndpoints(folder),
      server,
      isDamaged: () => DAMAGED.test(readEnd(join(folder, 'temporal.log'))),
      setDataAside: () => setDataAside(folder),
      close: () => server.stop().finally(unlock),
    };
  } catch (error) {
    unlock();
    throw error;
  }
}

async function startServer(folder: string, command: string, options: TemporalOptions): Promise<ChildServer> {
  const filePrefix = join(folder, 'temporal');
  await stopLeftover(filePrefix, 'SIGKILL');

  for (let attempt = 1; ; attempt += 1) {
    // A site that starts at the same moment may take the preferred ports, so they are tried only once.
    const preferred = attempt === 1 ? options.preferredPorts : undefined;
    const port = await rememberedPort(join(folder, 'port'), preferred?.grpc);
    const uiPort = await rememberedPort(join(folder, 'ui-port'), preferred?.ui);

    let hasRun = false;
    const server = new ChildServer({
      name: 'Temporal',
      filePrefix,
      command,
      args: serverArguments(port, uiPort, options.durable ?? true),
      options: { cwd: folder, env: { HOME: folder } },
      // Whatever it has acknowledged is in SQLite, and a polite stop only waits for idle pollers.
      stopSignal: 'SIGKILL',
      isReady: (log) => /UI:\s+http/.test(log),
      // Clients know the port by then, so after a crash it is waited for.
      isTransient: (log) => hasRun && PORT_TAKEN.test(log),
    });

    try {
      await server.start();
      hasRun = true;
      return server;
    } catch (error) {
      if (attempt === START_ATTEMPTS) throw error;
      await clearObstacle(folder, error);
    }
  }
}

async function clearObstacle(folder: string, error: unknown): Promise<void> {
  const log = readIfPresent(join(folder, 'temporal.log')) ?? '';
  if (PORT_TAKEN.test(log)) {
    for (const name of ['port', 'ui-port']) await rm(join(folder, name), { force: true });
    return;
  }

  if (!existsSync(join(folder, DATABASE)) || !UNREADABLE.test(log)) throw error;
  await setDataAside(folder);
}

/** The facts are in PostgreSQL and the sweep restarts the work, so only histories are lost. */
async function setDataAside(folder: string): Promise<void> {
  const files = (await readdir(folder)).filter((name) => name.startsWith(DATABASE));
  const aside = await mkdtemp(join(folder, 'set-aside-'));
  for (const name of [...files, 'temporal.log']) await rename(join(folder, name), join(aside, name));
  console.error(`Temporal could not read its data, which is now in ${aside}. Open work starts again from PostgreSQL.`);
}

/** The server makes the namespace `default` itself, and keeps its histories for only a day. */
export async function keepHistoriesAWeek(address: string): Promise<void> {
  const update = ['operator', 'namespace', 'update', '--namespace=default', '--retention=168h', `--address=${address}`];
  await promisify(execFile)(await findTemporalBinary(TEMPORAL_CLI), update, { env: {}, timeout: 30_000 }).catch(
    (error) => console.error(`Temporal may keep histories for only a day: ${messageOf(error)}`),
  );
}

/** Of the server that runs, or last ran, on this folder. */
export function temporalEndpoints(folder: string): { address: string; uiUrl: string } {
  const [port, uiPort] = ['port', 'ui-port'].map((name) => readIfPresent(join(folder, name))?.trim());
  return { address: `${LOOPBACK}:${port}`, uiUrl: `http://${LOOPBACK}:${uiPort}` };
}

function serverArguments(port: number, uiPort: number, durable: boolean): string[] {
  return [
    'server',
    'start-dev',
    `--ip=${LOOPBACK}`,
    `--port=${port}`,
    `--ui-port=${uiPort}`,
    '--ui-disable-news-fetch',
    // By default it logs nothing, not even that its file is damaged.
    '--log-level=error',
    `--db-filename=${DATABASE}`,
    '--sqlite-pragma=journal_mode=WAL',
    `--sqlite-pragma=synchronous=${durable ? 'NORMAL' : 'OFF'}`,
    ...Object.entries(DYNAMIC_CONFIG).map(([key, value]) => `--dynamic-config-value=${key}=${JSON.stringify(value)}`),
  ];
}
