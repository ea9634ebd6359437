import { join, resolve } from 'node:path';
import { readIfPresent } from './files.js';
import { lockFolder } from './lock.js';
import { LOOPBACK, rememberedPort } from './ports.js';
import { ChildServer, stopLeftover } from './server.js';
import { findTemporalBinary } from './temporal-binaries.js';
import { TEMPORAL_CLI } from './temporal-releases.js';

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
  /** Stops the server and frees the folder. */
  close(): Promise<void>;
}

/** Starts Temporal's development server and its UI, on loopback: neither has a sign-in. */
export async function startTemporal(options: TemporalOptions): Promise<EmbeddedTemporal> {
  const folder = resolve(options.folder);
  const command = await findTemporalBinary(TEMPORAL_CLI);
  const unlock = await lockFolder(folder, 'Temporal');
  try {
    const filePrefix = join(folder, 'temporal');
    await stopLeftover(filePrefix, 'SIGKILL');
    const port = await rememberedPort(join(folder, 'port'), options.preferredPorts?.grpc);
    const uiPort = await rememberedPort(join(folder, 'ui-port'), options.preferredPorts?.ui);
    const server = new ChildServer({
      name: 'Temporal',
      filePrefix,
      command,
      args: serverArguments(port, uiPort, options.durable ?? true),
      options: { cwd: folder, env: { HOME: folder } },
      // Whatever it has acknowledged is in SQLite, and a polite stop only waits for idle pollers.
      stopSignal: 'SIGKILL',
      isReady: (log) => /UI:\s+http/.test(log),
      isTransient: (log) => log.includes('address already in use'),
    });
    await server.start();
    return { ...temporalEndpoints(folder), server, close: () => server.stop().finally(unlock) };
  } catch (error) {
    unlock();
    throw error;
  }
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
    '--db-filename=temporal.sqlite',
    '--sqlite-pragma=journal_mode=WAL',
    `--sqlite-pragma=synchronous=${durable ? 'NORMAL' : 'OFF'}`,
    ...Object.entries(DYNAMIC_CONFIG).map(([key, value]) => `--dynamic-config-value=${key}=${JSON.stringify(value)}`),
  ];
}
