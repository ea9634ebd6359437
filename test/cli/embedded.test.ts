import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { lockFolder } from '../../cli/embedded/lock.js';
import { startPostgres } from '../../cli/embedded/postgres.js';
import { processIdentity } from '../../cli/embedded/processes.js';
import { stopLeftover } from '../../cli/embedded/server.js';
import { startTemporal } from '../../cli/embedded/temporal.js';
import { findTemporalBinary } from '../../cli/embedded/temporal-binaries.js';
import { TEMPORAL_CLI } from '../../cli/embedded/temporal-releases.js';
import { extractProgram } from '../../cli/embedded/wheel.js';
import { isAlive, scratchFolder } from './command.js';

async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(text).finally(() => client.end());
}

test('PostgreSQL is durable, wants its password, and comes back on its port after SIGKILL', async () => {
  const folder = scratchFolder();
  const postgres = await startPostgres({ folder });
  onTestFinished(postgres.close);
  await query(postgres.url, "create table kept as select upper('é中') as text");

  await postgres.server.kill();
  // As after a reboot, when the old pid belongs to some other process.
  const pidFile = join(folder, 'data', 'postmaster.pid');
  writeFileSync(pidFile, readFileSync(pidFile, 'utf8').replace(/^\d+/, '1'));
  await postgres.server.start();

  const { rows } = await query(postgres.url, "select text, current_setting('fsync') as fsync from kept");
  expect(rows).toEqual([{ text: 'É中', fsync: 'on' }]);
  await expect(query(postgres.url.replace(/:\w+@/, ':wrong@'), 'select')).rejects.toThrow(/password/);
  await expect(startPostgres({ folder })).rejects.toThrow(`is in use by process ${process.pid}`);
});

test('Temporal keeps its workflows across SIGKILL, and serves its UI', async () => {
  const temporal = await startTemporal({ folder: scratchFolder() });
  onTestFinished(temporal.close);
  const connection = await Connection.connect({ address: temporal.address });
  onTestFinished(() => connection.close());
  const handle = await new Client({ connection }).workflow.start('any', { workflowId: 'kept', taskQueue: 'none' });

  await temporal.server.kill();
  await temporal.server.start();

  await expect.poll(async () => (await handle.describe()).status.name).toBe('RUNNING');
  expect((await fetch(temporal.uiUrl)).status).toBe(200);
});

test('a leftover server is stopped, but not a stranger that has its pid now', async () => {
  const prefix = join(scratchFolder(), 'server');
  const child = spawn('sleep', ['600']);
  onTestFinished(() => void child.kill());

  writeFileSync(`${prefix}.pid`, `${child.pid} another-start-time`);
  await stopLeftover(prefix, 'SIGINT');
  expect(isAlive(child.pid)).toBe(true);

  writeFileSync(`${prefix}.pid`, `${child.pid} ${processIdentity(child.pid)}`);
  await stopLeftover(prefix, 'SIGINT');
  expect(isAlive(child.pid)).toBe(false);
});

test("of many claims to a folder one wins, and a dead process's claim does not count", async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'lock'));
  writeFileSync(join(folder, 'lock', `${process.pid}_another-start-time_serve_0`), '');

  const claims = await Promise.allSettled(Array.from({ length: 8 }, () => lockFolder(folder, 'test')));

  expect(claims.filter((claim) => claim.status === 'fulfilled')).toHaveLength(1);
});

test('a program is taken only from the wheel that was pinned', async () => {
  const folder = scratchFolder();
  const [wheel, program] = [join(folder, 'a.whl'), join(folder, 'program')];
  // A zip file with one entry, a.data/scripts/hello: a shell script that prints "hello".
  const bytes = Buffer.from(
    'UEsDBBQAAAAAAKuokl151D8XFQAAABUAAAAUAAAAYS5kYXRhL3NjcmlwdHMvaGVsbG8jIS9iaW4vc2gKZWNobyBoZWxsbwpQSwECFAMUAAAAAACrqJJdedQ/FxUAAAAVAAAAFAAAAAAAAAAAAAAAgAEAAAAAYS5kYXRhL3NjcmlwdHMvaGVsbG9QSwUGAAAAAAEAAQBCAAAARwAAAAAA',
    'base64',
  );
  writeFileSync(wheel, bytes);

  await expect(extractProgram(wheel, '0'.repeat(64), 'hello', program)).rejects.toThrow(/not the pinned/);
  expect(existsSync(program)).toBe(false);

  await extractProgram(wheel, createHash('sha256').update(bytes).digest('hex'), 'hello', program);
  expect(execFileSync(program, { encoding: 'utf8' })).toBe('hello\n');
});

test('a wrong path to the Temporal CLI names its setting', async () => {
  vi.stubEnv('TEMPORAL_CLI_PATH', join(scratchFolder(), 'missing'));
  onTestFinished(() => void vi.unstubAllEnvs());

  await expect(findTemporalBinary(TEMPORAL_CLI)).rejects.toThrow(/^TEMPORAL_CLI_PATH: .* is not an executable file/);
});
