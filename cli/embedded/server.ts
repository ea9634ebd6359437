import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { readIfPresent } from './files.js';
import { pollUntil, processIdentity, signalIfAlive } from './processes.js';

const START_TIMEOUT_MS = 300_000;
const STOP_TIMEOUT_MS = 30_000;

// Waits on a pipe from us. The pipe closes without a word only if we died, and then the server must go too.
const WATCHDOG = 'read -r dismissed || kill -s "$1" "$2"';

export interface ServerPlan {
  name: string;
  /** The log and the pid are kept at this path, plus `.log` and `.pid`. */
  filePrefix: string;
  command: string;
  args: string[];
  options: SpawnOptions;
  stopSignal: 'SIGINT' | 'SIGKILL';
  beforeStart?: () => void;
  isReady: (log: string) => boolean;
  /** Whether a start that failed with this log will succeed in a moment. */
  isTransient?: (log: string) => boolean;
}

/** A server run as a child process, which never outlives this one and can be started again on its port and data. */
export class ChildServer {
  /** Called when the server ends without having been asked to. */
  onCrash: (() => void) | undefined;
  readonly #plan: ServerPlan;
  #child: ChildProcess | undefined;
  #wanted = false;

  constructor(plan: ServerPlan) {
    this.#plan = plan;
  }

  get name(): string {
    return this.#plan.name;
  }

  /** Undefined while it is not running. */
  get pid(): number | undefined {
    return this.#child?.pid;
  }

  /** Returns once it takes requests. Does nothing if it is running. */
  async start(): Promise<void> {
    if (this.#child) return;
    await stopLeftover(this.#plan.filePrefix, this.#plan.stopSignal);
    const logFile = `${this.#plan.filePrefix}.log`;
    const readLog = () => readFileSync(logFile, 'utf8');
    if (existsSync(logFile)) renameSync(logFile, `${logFile}.1`);

    const settled = await pollUntil(async () => {
      await this.#spawn(logFile);
      await pollUntil(() => !this.#child || this.#plan.isReady(readLog()), START_TIMEOUT_MS);
      return this.#child !== undefined || !this.#plan.isTransient?.(readLog());
    }, STOP_TIMEOUT_MS);

    if (!settled || !this.#child || !this.#plan.isReady(readLog())) {
      await this.kill();
      throw new Error(`${this.name} did not start. The end of ${logFile}:\n${readLog().slice(-1500).trim()}`);
    }
    this.#wanted = true;
  }

  async stop(): Promise<void> {
    await this.#end(this.#plan.stopSignal);
    await this.kill();
  }

  /** Ends it as a crash would. */
  kill(): Promise<void> {
    return this.#end('SIGKILL');
  }

  async #end(signal: NodeJS.Signals): Promise<void> {
    this.#wanted = false;
    this.#child?.kill(signal);
    await pollUntil(() => !this.#child, STOP_TIMEOUT_MS);
  }

  async #spawn(logFile: string): Promise<void> {
    const { command, args, options, stopSignal, filePrefix, beforeStart } = this.#plan;
    beforeStart?.();
    rmSync(logFile, { force: true });
    // On a full disk this fails. Otherwise the server could not log that it is ready, nor we keep its pid.
    writeFileSync(`${filePrefix}.pid`, ' '.repeat(64 * 1024));
    const log = openSync(logFile, 'a', 0o600);
    // Detached, so that Ctrl-C reaches only us, and the server stays up until its clients have finished.
    const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', log, log] });
    closeSync(log);
    if (child.pid === undefined) {
      const [error] = await once(child, 'error');
      throw new Error(`${this.name} could not be run: ${error.message}`);
    }

    const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'waystation-watchdog', stopSignal.slice(3), String(child.pid)], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    watchdog.stdin.on('error', () => {});

    this.#child = child;
    child.once('exit', () => {
      watchdog.stdin.end('dismissed\n');
      const crashed = this.#wanted;
      this.#child = undefined;
      this.#wanted = false;
      if (crashed) this.onCrash?.();
    });
    writeFileSync(`${filePrefix}.pid`, `${child.pid} ${processIdentity(child.pid)}`);
  }
}

/** Ends a server that an earlier run left on these files, if its watchdog died with it or has not finished yet. */
export async function stopLeftover(filePrefix: string, signal: NodeJS.Signals): Promise<void> {
  const [pid, identity] = readIfPresent(`${filePrefix}.pid`)?.split(' ') ?? [];
  const isGone = () => !identity || processIdentity(Number(pid)) !== identity;
  for (const next of [signal, 'SIGKILL'] as const) {
    if (isGone()) return;
    signalIfAlive(Number(pid), next);
    await pollUntil(isGone, STOP_TIMEOUT_MS);
  }
}
