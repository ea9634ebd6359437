import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A Node program that can be killed and started again. Its output is added to `logFile`. */
export class Child {
  #process;
  #ended;

  constructor(
    readonly name,
    readonly args,
    readonly env,
    readonly logFile,
  ) {}

  get isRunning() {
    return this.#process !== undefined;
  }

  start() {
    if (this.#process) return;
    const log = openSync(this.logFile, 'a');
    const env = { PATH: process.env.PATH, ...this.env };
    this.#process = spawn(process.execPath, this.args, { cwd: ROOT, env, stdio: ['ignore', log, log] });
    closeSync(log);

    const killWithUs = () => this.#process?.kill('SIGKILL');
    process.setMaxListeners(0).on('exit', killWithUs);
    this.#ended = once(this.#process, 'exit').then(() => {
      process.off('exit', killWithUs);
      this.#process = undefined;
    });
  }

  async stop(signal = 'SIGTERM') {
    this.#process?.kill(signal);
    await this.#ended;
  }

  lastWords() {
    return readFileSync(this.logFile, 'utf8').trimEnd().split('\n').at(-1);
  }

  get pid() {
    return this.#process.pid;
  }

  residentMegabytes() {
    return Math.round(Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.pid)])) / 1024);
  }
}
