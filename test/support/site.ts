import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { expect, inject } from 'vitest';
import { runAudit } from '../../activities/oversight/audit/audit.js';
import { ensureFirstAccess } from '../../activities/people/operators/first-access.js';
import { openSite } from '../../activities/platform/site.js';
import { subjects } from '../../activities/subjects.js';
import { startApi } from '../../api/server.js';
import { readConfig } from '../../cli/config.js';
import { startWorker } from '../../worker/worker.js';
import { jsonClient } from './http.js';
import { unwordedMoments } from './timeline-words.js';

/** Empty, unless `template` is `migrated`. */
export async function createDatabase(template = 'template1') {
  const name = `site_${randomBytes(6).toString('hex')}`;
  const client = new pg.Client(inject('postgresUrl'));
  await client.connect();
  await client.query(`create database ${name} template ${template}`);
  await client.end();

  const url = new URL(inject('postgresUrl'));
  url.pathname = name;
  return url.href;
}

/**
 * A whole site in this process, with its own database and namespace. `env` overrides settings, `worker: false` leaves
 * the worker for `startWorker()`, and `schedules: true` lets Temporal's schedules run.
 */
export async function startSite({
  env: overrides = {},
  worker: withWorker = true,
  schedules = false,
  now = undefined,
} = {}) {
  const env = {
    DATABASE_URL: overrides.DATABASE_URL ?? (await createDatabase('migrated')),
    TEMPORAL_ADDRESS: inject('temporalAddress'),
    TEMPORAL_NAMESPACE: `test-${randomBytes(6).toString('hex')}`,
    ENCRYPTION_KEY: randomBytes(32).toString('hex'),
    ADMIN_TOKEN: randomBytes(16).toString('hex'),
    PORT: '0',
    ALLOWED_NETWORKS: '127.0.0.0/8',
    RATE_LIMIT_PER_MINUTE: '0',
    ALLOW_SANDBOX: 'true',
    LOG_LEVEL: process.env.TEST_LOG_LEVEL ?? 'error',
    ...overrides,
  };
  const site = await openSite(readConfig(env), { now });
  const setupToken = await ensureFirstAccess(site);
  const api = await startApi(site);

  // The port is known only now.
  env.PUBLIC_URL ??= api.url;
  site.config.publicUrl = env.PUBLIC_URL;

  let worker;
  const running = {
    site,
    db: site.db,
    url: api.url,
    setupToken,
    /** Enough to run another half of this site as a child process. */
    env,
    admin: jsonClient(`${api.url}/api/v1/admin`, { Authorization: `Bearer ${env.ADMIN_TOKEN}` }),
    shop: (token?) => jsonClient(`${api.url}/api/v1/shop`, token && { Authorization: `Bearer ${token}` }),
    get temporal() {
      return worker.temporal;
    },
    async startWorker() {
      worker = await startWorker(site, { withSchedules: schedules });
    },
    async stopWorker() {
      await worker?.stop();
      worker = undefined;
    },
    async expectCleanBooks() {
      expect((await runAudit(site.db, subjects)).flatMap((check) => check.breaches)).toEqual([]);
      expect(await unwordedMoments(site.db)).toEqual([]);
    },
    async stop() {
      await Promise.all([running.stopWorker(), api.stop()]);
      await site.close();
    },
  };

  if (withWorker) await running.startWorker();
  return running;
}

/** Repeats `check` until it stops throwing, and returns its result. It slows down, or long waits would eat the CPU. */
export async function eventually(check, timeout = 60_000) {
  const start = Date.now();
  for (;;) {
    try {
      return await check();
    } catch (error) {
      const waited = Date.now() - start;
      if (waited > timeout) throw error;
      await sleep(Math.min(50 + waited / 5, 500));
    }
  }
}
