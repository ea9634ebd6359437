import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { pollUntil, processIdentity } from '../../cli/embedded/processes.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const MAIN = join(ROOT, 'dist/cli/main.js');

// None of the developer's own settings may reach a command under test.
const KEPT = ['PATH', 'HOME', 'TMPDIR', 'XDG_CACHE_HOME', 'WAYSTATION_CACHE_DIR', 'TEMPORAL_CLI_PATH'];
const BASE_ENV = Object.fromEntries(KEPT.map((name) => [name, process.env[name]]));

/** Its mode is 700, like /root, so under root PostgreSQL's user cannot pass through it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'waystation cli 中-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

/** The built `waystation` command as a child process, in a process group of its own, as a terminal would run it. */
export function startCommand(args, { cwd, env = {}, main = MAIN }) {
  const child = spawn(process.execPath, [main, ...args], { cwd, env: { ...BASE_ENV, ...env }, detached: true });
  const ended = once(child, 'close').then(([code]) => ({ code, output: command.output }));
  let hasEnded = false;
  ended.then(() => {
    hasEnded = true;
  });

  const command = {
    pid: child.pid,
    output: '',
    ended,
    signal(name) {
      if (!hasEnded) process.kill(-child.pid, name);
      return ended;
    },
    async waitFor(pattern) {
      await pollUntil(() => hasEnded || pattern.test(command.output), 100_000);
      const match = command.output.match(pattern);
      if (!match) throw new Error(`"waystation ${args.join(' ')}" never printed ${pattern}:\n${command.output}`);
      return match;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      command.output += text;
    });
  }
  onTestFinished(() => command.signal('SIGTERM').then(() => undefined));
  return command;
}

export function runCommand(args, options) {
  return startCommand(args, options).ended;
}

export function serverPids(dataDir) {
  return ['postgres', 'temporal'].map((name) =>
    Number.parseInt(readFileSync(join(dataDir, name, `${name}.pid`), 'utf8'), 10),
  );
}

export const isAlive = (pid) => processIdentity(pid) !== undefined;
