import type { IncomingHttpHeaders } from 'node:http';
import { parseExactJson } from '../../../platform/common/json.js';
import { asWording, both, type Wording } from '../../../platform/common/wording.js';
import type { Finding, GatewayContext, Lookup, Outcome } from '../gateway.js';
import { because, ok, unknown, unsent } from './outcomes.js';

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
  if (result.kind === 'not_sent') return unsent(because('could not connect', '无法连接', result));
  if (result.kind !== 'reply') return unknown(both(result.reason, `网关没有完整响应（${result.reason}）`));

  const { status } = result;
  if (status >= 500)
    return unknown(both(`the server failed with HTTP ${status}`, `网关服务器出错（状态码 ${status}）`));
  const json = parseExactJson(result.body);
  if (json === undefined) {
    return unknown(
      both(`the server answered HTTP ${status} ${NOT_JSON}`, `服务器返回的不是接口数据（状态码 ${status}）`),
    );
  }
  return ok({ status, headers: result.headers, body: result.body, json });
}

export function headerOf(headers: IncomingHttpHeaders, name: string): string {
  const value = headers[name.toLowerCase()];
  return typeof value === 'string' ? value : '';
}

/** The server is there, and has no such call. */
export const isNoApi = (outcome: Lookup<unknown>) => outcome.kind === 'unknown' && outcome.reason.endsWith(NOT_JSON);

const finding =
  (level: Finding['level']) =>
  (about: Finding['about'], message: string | Wording): Finding => {
    const { en, zh } = asWording(message);
    return { level, about, message: en, messageZh: zh };
  };

export const problem = finding('error');
export const warning = finding('warning');

/** What a harmless call says about a channel. */
export function findingsOf(outcome: Lookup<unknown>): Finding[] {
  if (outcome.kind === 'ok' || outcome.kind === 'not_found') return [];
  if (outcome.kind === 'refused' && outcome.sent) {
    const advice = 'The gateway refused the call. Check the credentials and its IP list';
    return [problem('key', because(advice, '网关拒绝了请求，请检查商户信息、密钥和 IP 白名单', outcome))];
  }
  return outcome.kind === 'refused' || isNoApi(outcome)
    ? [problem('url', because('Check the base URL', '请检查接口地址', outcome))]
    : [problem('gateway', because('The gateway gave no usable answer', '网关没有给出可用的响应', outcome))];
}
