import type { IncomingHttpHeaders } from 'node:http';
import { parseExactJson } from '../../../platform/common/json.js';
import type { Finding, GatewayContext, Lookup, Outcome } from '../gateway.js';
import { ok, unknown, unsent } from './outcomes.js';

const DEFAULT_TIMEOUT_MS = 20_000;
const NOT_JSON = 'with something that is not JSON';

export interface JsonReply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** Its numbers are text. */
  json: unknown;
}

/** One request, never repeated. With a body it is a POST, of JSON unless the headers say otherwise. */
export async function exchange(
  { http, timeoutMs = DEFAULT_TIMEOUT_MS }: GatewayContext,
  url: string,
  { body, headers }: { body?: string; headers?: Record<string, string> } = {},
): Promise<Outcome<JsonReply>> {
  const result = await http.send({
    method: body === undefined ? 'GET' : 'POST',
    url,
    urlFrom: 'operator',
    headers: { Accept: 'application/json', ...(body && { 'Content-Type': 'application/json' }), ...headers },
    body,
    timeoutMs,
  });
  if (result.kind !== 'reply') {
    return result.kind === 'not_sent' ? unsent(`could not connect: ${result.reason}`) : unknown(result.reason);
  }

  const { status } = result;
  if (status >= 500) return unknown(`the server failed with HTTP ${status}`);
  const json = parseExactJson(result.body);
  if (json === undefined) return unknown(`the server answered HTTP ${status} ${NOT_JSON}`);
  return ok({ status, headers: result.headers, body: result.body, json });
}

export function headerOf(headers: IncomingHttpHeaders, name: string): string {
  const value = headers[name.toLowerCase()];
  return typeof value === 'string' ? value : '';
}

export const problem = (about: Finding['about'], message: string): Finding => ({ level: 'error', about, message });

export const warning = (about: Finding['about'], message: string): Finding => ({ level: 'warning', about, message });

/** What a harmless call says about a channel. */
export function findingsOf(outcome: Lookup<unknown>): Finding[] {
  if (outcome.kind === 'ok' || outcome.kind === 'not_found') return [];
  if (outcome.kind === 'refused' && outcome.sent) {
    return [problem('key', `The gateway refused the call. Check the credentials and its IP list: ${outcome.reason}`)];
  }
  return outcome.kind === 'refused' || outcome.reason.endsWith(NOT_JSON)
    ? [problem('url', `Check the base URL: ${outcome.reason}`)]
    : [problem('gateway', `The gateway gave no usable answer: ${outcome.reason}`)];
}
