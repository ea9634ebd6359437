import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import type { TestProject } from 'vitest/node';
import { migrate } from '../../activities/platform/db/migrate.js';
import { startPostgres } from '../../cli/embedded/postgres.js';
import { startTemporal } from '../../cli/embedded/temporal.js';
import { findTemporalBinary } from '../../cli/embedded/temporal-binaries.js';
import { TIME_SKIPPING_SERVER } from '../../cli/embedded/temporal-releases.js';

declare module 'vitest' {
  interface ProvidedContext {
    /** A superuser's URL. Each test site creates a database of its own. */
    postgresUrl: string;
    temporalAddress: string;
    /** The path of the binary. */
    timeSkippingServer: string;
  }
}

/** Other tests open no page, and building the pages takes longer than running most of them. */
const USES_PAGES = /\/test\/(web|cli)\//;

/** One PostgreSQL and one Temporal server for the whole run, and an up-to-date dist/ for the workflow bundle. */
export default async function setup(project: TestProject) {
  const folder = await mkdtemp(join(tmpdir(), 'waystation-test-'));
  const usesPages = project.vitest.state.getPaths().some((path) => USES_PAGES.test(path));
  const build = ['cli/launch.mjs', '--build', ...(usesPages ? [] : ['--no-pages'])];

  const [postgres, temporal, timeSkippingServer] = await Promise.all([
    startPostgres({ folder: join(folder, 'postgres'), durable: false }).then(withMigratedTemplate),
    startTemporal({ folder: join(folder, 'temporal'), durable: false }),
    findTemporalBinary(TIME_SKIPPING_SERVER),
    promisify(execFile)(process.execPath, build, { cwd: project.config.root }),
  ]);
  project.provide('postgresUrl', postgres.url);
  project.provide('temporalAddress', temporal.address);
  project.provide('timeSkippingServer', timeSkippingServer);

  return async () => {
    await Promise.all([postgres.close(), temporal.close()]);
    await rm(folder, { recursive: true, force: true });
  };
}

/** Copying a migrated database is quicker than migrating each site's own. */
async function withMigratedTemplate(postgres) {
  const server = new pg.Pool({ connectionString: postgres.url });
  await server.query('create database migrated').finally(() => server.end());

  const template = new pg.Pool({ connectionString: new URL('migrated', postgres.url).href });
  try {
    await migrate(template).finally(() => template.end());
    return postgres;
  } catch (error) {
    await postgres.close();
    throw error;
  }
}
