import pg from 'pg';
import type { Logger } from 'pino';
import { messageOf } from '../common/errors.js';

type Handler = (payload: string) => void;

/**
 * Hears PostgreSQL's NOTIFY, on one connection for each channel in use. Notifications are lost while a connection is
 * down, so whoever waits for one also sets a time limit.
 */
export class Notifications {
  readonly #clients = new Map<string, pg.Client>();
  readonly #subscriptions = new Set<{ channel: string; handler: Handler }>();

  constructor(
    private readonly databaseUrl: string,
    private readonly log: Logger,
  ) {}

  /** Returns the function that ends the subscription. */
  subscribe(channel: string, handler: Handler): () => void {
    const subscription = { channel, handler };
    this.#subscriptions.add(subscription);
    this.keepListening(channel);
    return () => void this.#subscriptions.delete(subscription);
  }

  /** Connects again if the connection was lost. */
  keepListening(channel: string): void {
    if (this.#clients.has(channel)) return;
    const client = new pg.Client({ connectionString: this.databaseUrl, keepAlive: true });
    this.#clients.set(channel, client);

    const drop = (error: unknown) => {
      this.log.debug({ channel, reason: messageOf(error) }, 'a listener lost its connection');
      if (this.#clients.get(channel) === client) this.#clients.delete(channel);
      client.end().catch(() => undefined);
    };
    client.on('error', drop).on('notification', ({ payload = '' }) => {
      for (const each of this.#subscriptions) if (each.channel === channel) each.handler(payload);
    });
    client
      .connect()
      .then(() => client.query(`listen ${pg.escapeIdentifier(channel)}`))
      .catch(drop);
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#clients.values()].map((client) => client.end()));
  }
}
