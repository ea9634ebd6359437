import { lookup } from 'node:dns';
import type { IncomingHttpHeaders } from 'node:http';
import type { LookupFunction } from 'node:net';
import { Agent, buildConnector, request } from 'undici';
import { messageOf } from '../common/errors.js';
import { type AddressRange, whyAddressIsRefused, whyUrlIsRefused } from './address-rules.js';

const CONNECT_TIMEOUT_MS = 8000;
const DEFAULT_MAX_BYTES = 1024 * 1024;

export interface HttpRequest {
  method: 'GET' | 'POST';
  url: string;
  /** Who chose the URL. An operator's may be private; a stranger's must be public or on the allow-list. */
  urlFrom: 'operator' | 'stranger';
  headers?: Record<string, string>;
  body?: string | Buffer;
  timeoutMs: number;
  maxBytes?: number;
}

export interface HttpReply {
  kind: 'reply';
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** `not_sent` is certain: no connection was made. After `unknown`, the other side may have acted. */
export type HttpResult = HttpReply | { kind: 'not_sent' | 'unknown'; reason: string };

/** The only way out to other servers. It never throws, follows no redirect, and caps time and size. */
export class HttpClient {
  readonly #connectErrors = new WeakSet<object>();
  readonly #agents: Record<HttpRequest['urlFrom'], Agent>;

  constructor(private readonly allowedRanges: AddressRange[]) {
    this.#agents = { operator: this.#agent(lookup), stranger: this.#agent(publicLookup(allowedRanges)) };
  }

  async send({ method, url, urlFrom, headers, body, timeoutMs, maxBytes }: HttpRequest): Promise<HttpResult> {
    const refusal = urlFrom === 'stranger' ? whyUrlIsRefused(url, this.allowedRanges) : undefined;
    if (refusal) return { kind: 'not_sent', reason: refusal };

    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(new Error(`no answer within ${timeoutMs / 1000} s`)), timeoutMs);
    try {
      const response = await request(url, {
        method,
        body,
        headers: { 'User-Agent': 'Waystation', ...headers },
        dispatcher: this.#agents[urlFrom],
        signal: deadline.signal,
      });
      const content = await readUpTo(response.body, maxBytes ?? DEFAULT_MAX_BYTES);
      return { kind: 'reply', status: response.statusCode, headers: response.headers, body: content };
    } catch (error) {
      const neverConnected = error instanceof Error && this.#connectErrors.has(error);
      return { kind: neverConnected ? 'not_sent' : 'unknown', reason: messageOf(error) };
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#agents).map((agent) => agent.destroy()));
  }

  #agent(resolve: LookupFunction): Agent {
    const connect = buildConnector({ timeout: CONNECT_TIMEOUT_MS, lookup: resolve });
    return new Agent({
      connect: (options, done) =>
        connect(options, (...result) => {
          if (result[0]) this.#connectErrors.add(result[0]);
          done(...result);
        }),
    });
  }
}

/** Checks the addresses that the socket is about to use, so a name cannot change between check and connection. */
export function publicLookup(allowed: AddressRange[]): LookupFunction {
  return (hostname, options, done) => {
    lookup(hostname, { ...options, all: true }, (error, found) => {
      if (error) return done(error, []);

      const refusals = found.map(({ address }) => whyAddressIsRefused(address, allowed));
      const usable = found.filter((_, index) => !refusals[index]);
      const [first] = usable;
      if (!first) return done(new Error(`${hostname} is refused: ${refusals[0]}`), []);
      return options.all ? done(null, usable) : done(null, first.address, first.family);
    });
  };
}

async function readUpTo(stream: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) throw new Error(`the reply is larger than ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
