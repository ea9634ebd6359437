import type { z } from 'zod';
import { type PeerReply, readReply } from '../../platform/protocol/reply.js';
import { BASE_PATH, signedHeaders } from '../../platform/protocol/signing.js';
import type { Site } from '../../platform/site.js';
import { blockConnection, blockedForMs, takeSpareTurn } from './pacing.js';
import type { Connection } from './tables.js';

const DEFAULT_TIMEOUT_MS = 15_000;
const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;
const BUSY_WAIT_MS = 3000;

/** Real providers block for 30 s and send no `Retry-After`. */
const DEFAULT_BLOCK_SECONDS = 31;

export interface SupplierRequest<Schema extends z.ZodType> {
  method: 'GET' | 'POST';
  /** Under `/api/v1/upstream`, with any query string. */
  path: string;
  body?: unknown;
  headers?: Record<string, string>;
  /** Numbers reach it as text, exactly as they were written. */
  reply: Schema;
  timeoutMs?: number;
  maxBytes?: number;
  /** The caller has booked a turn with `bookTurn`. Otherwise the call waits for a spare one. */
  hasTurn?: boolean;
  /** A brief call that is worthless if late, and so does not queue behind the others. */
  isExpress?: boolean;
}

export type SupplierResult<Value> =
  | PeerReply<Value>
  /** Not taken up, because of pacing, a 429 or too many slow calls. It is no failure of the work: try again later. */
  | { kind: 'later'; waitMs: number; reason: string }
  | { kind: 'not_sent'; reason: string };

export type SupplierFailure = Exclude<SupplierResult<unknown>, { kind: 'ok' }>;

/** One signed and paced call. Hold no transaction while it runs. */
export async function callSupplier<Schema extends z.ZodType>(
  site: Site,
  connection: Connection,
  request: SupplierRequest<Schema>,
): Promise<SupplierResult<z.output<Schema>>> {
  const waitMs =
    blockedForMs(connection, site.now()) || (request.hasTurn ? 0 : await takeSpareTurn(site.db, connection));
  if (waitMs > 0) return { kind: 'later', waitMs, reason: "waiting for the supplier's rate limit" };

  const result = await site.gate.run(
    `${request.isExpress ? 'supplier-express' : 'supplier'}:${connection.id}`,
    () => site.metrics.timeSupplierCall(connection.id, request, () => send(site, connection, request)),
    request.isExpress ? undefined : connection.name,
  );
  if (result === 'busy') {
    return { kind: 'later', waitMs: BUSY_WAIT_MS * (1 + Math.random()), reason: 'the supplier is slow to answer' };
  }
  if (result.kind !== 'reply') return result;

  if (result.status === 429) {
    const blockMs = 1000 * Math.min(Math.max(Number(result.headers['retry-after']) || DEFAULT_BLOCK_SECONDS, 1), 600);
    await blockConnection(site.db, connection.id, new Date(site.now().getTime() + blockMs));
    return { kind: 'later', waitMs: blockMs, reason: 'the supplier answered 429, too many requests' };
  }
  return readReply(result, request.reply);
}

function send(site: Site, connection: Connection, request: SupplierRequest<z.ZodType>) {
  const { method } = request;
  const body = request.body === undefined ? '' : JSON.stringify(request.body);
  const credential = { apiKey: connection.api_key, apiSecret: site.vault.open(connection.sealed_api_secret) };

  // Neither the query string nor a path prefix in the site's URL is signed.
  const path = BASE_PATH + request.path.replace(/\?.*/, '');

  return site.http.send({
    method,
    url: connection.site_url + BASE_PATH + request.path,
    urlFrom: 'operator',
    headers: { ...request.headers, ...signedHeaders(credential, { method, path, body }, site.now()) },
    body: body || undefined,
    timeoutMs: request.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    maxBytes: request.maxBytes ?? DEFAULT_MAX_BYTES,
  });
}
