import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { messageOf } from '../../activities/platform/common/errors.js';
import { isOutage } from '../../activities/platform/db/database.js';
import type { Site } from '../../activities/platform/site.js';
import { type GivenConfig, readConfig } from '../config.js';
import { announceFirstAccess } from '../first-access.js';
import { openWatchedSite, runApi, runWorker } from '../halves.js';
import { type Lifetime, runUntilStopped } from '../lifetime.js';
import { completeConfig } from '../reach.js';
import { ensureDatabase, hostPostgres, hostTemporal, notRunning, runningDatabase, temporalConfig } from '../servers.js';

const DATABASE_WAIT_MS = 15_000;
const LONGEST_PAUSE_MS = 60_000;

interface ListenOptions {
  host?: string;
  port?: string;
}

export function serveCommands(program: Command): void {
  const listening = (name: string) =>
    program
      .command(name)
      .option('--host <address>', 'the address to listen on (default: HOST, or 127.0.0.1)')
      .option('--port <port>', 'the port to listen on (default: PORT, or 8080)');

  listening('serve')
    .description('run a whole site, with an embedded PostgreSQL and Temporal unless others are configured')
    .action((options: ListenOptions) => runUntilStopped((lifetime) => serve(configWith(options), lifetime)));

  listening('api')
    .description('run only the HTTP half, in any number of copies')
    .action((options: ListenOptions) => runUntilStopped((lifetime) => serveApi(configWith(options), lifetime)));

  program
    .command('worker')
    .description('run only the workflows, in any number of copies')
    .action(() => runUntilStopped((lifetime) => serveWorker(configWith({}), lifetime)));
}

function configWith({ host = process.env.HOST, port = process.env.PORT }: ListenOptions): GivenConfig {
  return readConfig({ ...process.env, HOST: host, PORT: port });
}

async function serve(given: GivenConfig, lifetime: Lifetime): Promise<void> {
  const { dataDir } = given;
  const databaseUrl = given.databaseUrl ?? (await ensureDatabase(await hostPostgres(dataDir, 'serve', lifetime)));

  const site = await openOnceReachable(given, databaseUrl, lifetime);
  await runApi(site, lifetime);
  await announceFirstAccess(site);

  if (!given.temporal.address) {
    await keepTrying(lifetime, () => hostTemporal(dataDir, lifetime));
    site.config.temporal = temporalConfig(given);
  }
  await keepTrying(lifetime, () => runWorker(site, lifetime));

  const notes = [
    `Waystation is running at ${site.config.publicUrl}`,
    !given.databaseUrl && `  Data         ${dataDir}`,
    !given.encryptionKey && `  Key          in ${dataDir}. Keep a copy elsewhere: no card can be read without it.`,
    !given.temporal.address &&
      `  Temporal UI  ${site.config.temporal.uiUrl} (a development server with no sign-in, so never expose it)`,
  ];
  console.error(notes.filter(Boolean).join('\n'));
}

/** Without Temporal the API still stores orders and webhooks, which an exit would lose. */
async function keepTrying(lifetime: Lifetime, start: () => Promise<unknown>): Promise<void> {
  let lastProblem = '';

  for (let pauseMs = 2000; !lifetime.isClosing; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
    const problem = await start().then(() => undefined, messageOf);
    if (problem === undefined) return;
    if (problem !== lastProblem) {
      console.error(`${problem}\nOrders and webhooks are stored, and wait until this is mended. Trying again...`);
    }
    lastProblem = problem;
    await sleep(pauseMs);
  }
}

/** The API never calls Temporal, so it starts without one. */
async function serveApi(given: GivenConfig, lifetime: Lifetime): Promise<void> {
  const site = await openOnceReachable(given, await runningDatabase(given), lifetime);
  await runApi(site, lifetime);
  await announceFirstAccess(site);
}

async function serveWorker(given: GivenConfig, lifetime: Lifetime): Promise<void> {
  const databaseUrl = await runningDatabase(given);
  if (!temporalConfig(given).address) throw notRunning('TEMPORAL_ADDRESS', given.dataDir);
  await runWorker(await openOnceReachable(given, databaseUrl, lifetime), lifetime);
}

/** After a reboot or a failover the database may be a little behind us. A wrong password is not waited for. */
async function openOnceReachable(given: GivenConfig, databaseUrl: string, lifetime: Lifetime): Promise<Site> {
  const deadline = Date.now() + DATABASE_WAIT_MS;

  for (let attempt = 1; ; attempt += 1) {
    try {
      return await openWatchedSite(await completeConfig(given, databaseUrl), lifetime);
    } catch (error) {
      if (!isOutage(error) || Date.now() > deadline) throw error;
      if (attempt === 1) console.error(`${messageOf(error)}. Trying again for ${DATABASE_WAIT_MS / 1000} s...`);
      await sleep(500);
    }
  }
}
