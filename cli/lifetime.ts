import { messageOf } from '../activities/platform/common/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Under npm, one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 1000;

interface Closable {
  close(): Promise<void>;
}

/** What a command has opened, to be closed in reverse order. */
export class Lifetime {
  /** Rejects when something that the command cannot go on without has failed. */
  readonly failure: Promise<never>;
  fail: (error: unknown) => void = () => {};
  isClosing = false;
  readonly #opened: Closable[] = [];

  constructor() {
    this.failure = new Promise((_, reject) => {
      this.fail = reject;
    });
  }

  add<Resource extends Closable>(resource: Resource): Resource {
    this.#opened.push(resource);
    return resource;
  }

  async close(): Promise<void> {
    this.isClosing = true;
    for (let resource = this.#opened.pop(); resource; resource = this.#opened.pop()) {
      await resource.close().catch((error) => console.error(`While stopping: ${messageOf(error)}`));
    }
  }
}

/** Runs a command that ends by itself, then closes what it opened. */
export async function runOnce<Result>(work: (lifetime: Lifetime) => Promise<Result>): Promise<Result> {
  const lifetime = new Lifetime();
  try {
    return await Promise.race([work(lifetime), lifetime.failure]);
  } finally {
    await lifetime.close();
  }
}

/** Runs `start`, stays up until a signal, then closes what it opened. A second Ctrl-C does not wait for that. */
export function runUntilStopped(start: (lifetime: Lifetime) => Promise<void>): Promise<void> {
  const stopped = new Promise<void>((resolve) => {
    let firstAt: number | undefined;
    const onSignal = () => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > ECHO_MS) process.exit(130);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, onSignal);
  });
  return runOnce((lifetime) => Promise.race([start(lifetime).then(() => stopped), stopped]));
}
