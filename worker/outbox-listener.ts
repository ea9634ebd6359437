import pg from 'pg';
import { messageOf } from '../activities/platform/common/errors.js';
import type { Site } from '../activities/platform/site.js';

/** Covers rows that come due later, and notifications lost with a connection. */
const POLL_MS = 500;

export interface OutboxListener {
  /** Resolves when there may be rows to send, at once if a notification came since the last call. */
  nextWake(): Promise<void>;
  stop(): Promise<void>;
}

export function listenForOutbox(site: Site): OutboxListener {
  let client: pg.Client | undefined;
  let wasNotified = false;
  let wake: (() => void) | undefined;

  function notify(): void {
    wasNotified = true;
    wake?.();
  }

  function connect(): pg.Client {
    const fresh = new pg.Client({ connectionString: site.config.databaseUrl, keepAlive: true });
    const drop = (error: unknown) => {
      site.log.debug({ reason: messageOf(error) }, 'the outbox listener lost its connection');
      if (client === fresh) client = undefined;
      fresh.end().catch(() => undefined);
    };
    fresh.on('error', drop).on('notification', notify);
    fresh
      .connect()
      .then(() => fresh.query('listen outbox'))
      .then(notify, drop);
    return fresh;
  }

  let isStopped = false;

  return {
    async nextWake() {
      if (isStopped) return;
      client ??= connect();

      if (!wasNotified) {
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => {
          wake = resolve;
          timer = setTimeout(resolve, POLL_MS);
        });
        clearTimeout(timer);
      }
      wasNotified = false;
    },
    async stop() {
      isStopped = true;
      notify();
      await client?.end();
    },
  };
}
