import { randomBytes } from 'node:crypto';
import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { expect, inject, onTestFinished, test } from 'vitest';
import { freePort } from '../../cli/embedded/ports.js';
import { createDatabase } from '../support/site.js';
import { isAlive, runCommand, scratchFolder, serverPids, startCommand } from './command.js';

const RUNNING = /Waystation is running/;

const statusOf = async (port, path, token?) =>
  (await fetch(`http://127.0.0.1:${port}${path}`, { headers: { Authorization: `Bearer ${token}` } })).status;

test('an embedded site lives through crashes of its own and of its servers, and leaves nothing running', async () => {
  const [cwd, port] = [scratchFolder(), await freePort()];
  const dataDir = join(cwd, 'data');
  const serve = () => startCommand(['serve', '--port', port], { cwd });

  const first = serve();
  const [, token] = await first.waitFor(/Setup token: (\w+)/);
  await first.waitFor(RUNNING);
  expect(await statusOf(port, '/api/v1/admin/site', token)).toBe(200);
  expect(statSync(join(dataDir, 'encryption.key')).mode & 0o777).toBe(0o600);
  expect(await serve().ended).toEqual({ code: 1, output: expect.stringContaining(`in use by process ${first.pid}`) });
  expect(await runCommand(['audit'], { cwd })).toMatchObject({ code: 0 });

  const crashed = serverPids(dataDir);
  for (const pid of crashed) process.kill(pid, 'SIGKILL');
  await expect.poll(() => serverPids(dataDir).filter((pid) => !crashed.includes(pid) && isAlive(pid))).toHaveLength(2);
  await expect.poll(() => statusOf(port, '/readyz')).toBe(200);

  await first.signal('SIGKILL');
  await expect.poll(() => serverPids(dataDir).filter(isAlive)).toEqual([]);

  const second = serve();
  await second.waitFor(RUNNING);
  expect(second.output).not.toContain('ADMIN_TOKEN');
  expect(await statusOf(port, '/api/v1/admin/site', token)).toBe(200);
  expect(await second.signal('SIGINT')).toMatchObject({ code: 0 });
  expect(serverPids(dataDir).filter(isAlive)).toEqual([]);

  // A short command starts the database for itself.
  expect(await runCommand(['audit'], { cwd })).toMatchObject({ code: 0 });
  expect(serverPids(dataDir).filter(isAlive)).toEqual([]);

  const wrongKey = await runCommand(['serve'], { cwd, env: { ENCRYPTION_KEY: 'ab'.repeat(32) } });
  expect(wrongKey).toEqual({ code: 1, output: expect.stringContaining('ENCRYPTION_KEY is not the key') });
  renameSync(join(dataDir, 'encryption.key'), join(cwd, 'elsewhere'));
  const lostKey = await runCommand(['serve'], { cwd });
  expect(lostKey).toEqual({ code: 1, output: expect.stringContaining('has no encryption.key') });
}, 300_000);

test('two APIs and two workers start together on an empty database, with one key and one first token', async () => {
  const cwd = scratchFolder();
  const settings = {
    DATABASE_URL: await createDatabase(),
    TEMPORAL_ADDRESS: inject('temporalAddress'),
    TEMPORAL_NAMESPACE: `halves-${randomBytes(6).toString('hex')}`,
  };
  writeFileSync(
    join(cwd, '.env'),
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );
  const ports = [await freePort(), await freePort()];

  const apis = ports.map((port) => startCommand(['api', '--port', port], { cwd }));
  const workers = ports.map(() => startCommand(['worker'], { cwd }));
  await Promise.all(apis.map((api) => api.waitFor(/the API is listening/)));
  await Promise.all(workers.map((worker) => worker.waitFor(/the worker is running/)));

  const tokens = () => apis.flatMap((api) => api.output.match(/Setup token: (\w+)/)?.[1] ?? []);
  await expect.poll(tokens).toHaveLength(1);
  for (const port of ports) expect(await statusOf(port, '/api/v1/admin/site', tokens()[0])).toBe(200);

  const key = readFileSync(join(cwd, 'data/encryption.key'), 'utf8').trim();
  for (const ending of await Promise.all([...apis, ...workers].map((half) => half.signal('SIGTERM')))) {
    expect(ending).toEqual({ code: 0, output: expect.not.stringContaining(key) });
  }
});

test('an API that starts before its database waits for it', async () => {
  const database = new URL(await createDatabase());
  const [port, databasePort] = [await freePort(), await freePort()];
  const lateUrl = Object.assign(new URL(database), { port: databasePort }).href;

  const api = startCommand(['api', '--port', port], { cwd: scratchFolder(), env: { DATABASE_URL: lateUrl } });
  await api.waitFor(/cannot be reached .* Trying again/);

  // The first connection is dropped, as by a server that is killed once more.
  let connections = 0;
  const forwarder = createServer((socket) => {
    if (connections++ === 0) return void socket.destroy();
    pipeline(socket, connect(Number(database.port), database.hostname), socket, () => undefined);
  }).listen(databasePort, '127.0.0.1');
  onTestFinished(() => void forwarder.close());

  await api.waitFor(/the API is listening/);
  expect(await statusOf(port, '/readyz')).toBe(200);
});

test('each mistake in the settings ends with a message that names the setting', async () => {
  const cwd = scratchFolder();
  const [takenPort, closedPort] = [await freePort(), await freePort()];
  const listener = createServer().listen(takenPort, '127.0.0.1');
  onTestFinished(() => void listener.close());

  const mistakes = [
    [['serve', '--port', 'eighty'], {}, /PORT: must be a whole number/],
    [['api'], {}, /DATABASE_URL is not set/],
    [['audit'], {}, /There is no site in/],
    [['api'], { DATABASE_URL: `postgres://a:secret@127.0.0.1:${closedPort}/a` }, /DATABASE_URL: .* cannot be reached/],
    [['worker'], { DATABASE_URL: await createDatabase() }, /TEMPORAL_ADDRESS is not set/],
    [['api', '--port', takenPort], { DATABASE_URL: await createDatabase() }, /PORT: \d+ is in use/],
  ];
  for (const [args, env, message] of mistakes) {
    const { code, output } = await runCommand(args, { cwd, env });
    expect({ code, output }).toEqual({ code: 1, output: expect.stringMatching(message) });
    expect(output).not.toMatch(/secret|\n\s+at /);
  }
});
