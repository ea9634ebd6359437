import { z } from 'zod';
import { isRecord, parseExactJson } from '../../../platform/common/json.js';
import { unixSeconds } from '../../../platform/common/time.js';
import { both } from '../../../platform/common/wording.js';
import { exchange } from '../common/exchange.js';
import { ok, readReply, refused, unknown, withCode } from '../common/outcomes.js';
import { remark, word } from '../common/wire-fields.js';
import type { GatewayContext, Outcome } from '../gateway.js';
import type { Settings } from './settings.js';
import { type Fields, isSigned, withSignature } from './signature.js';

const CLOCK_TOLERANCE_SECONDS = 300;
export const UNSIGNED_REPLY = both('the reply is not signed with the platform key', '响应没有通过平台公钥验签');

const envelope = z.object({ code: word, msg: remark });

export class Api {
  constructor(
    readonly settings: Settings,
    readonly context: GatewayContext,
  ) {}

  /** Providers hand out their address with and without the script's name. */
  url(path: string): string {
    return this.settings.baseUrl.replace(/\/(submit|mapi|api)\.php$/, '') + path;
  }

  signed(fields: Fields): URLSearchParams {
    const { pid, version } = this.settings;
    const stamp = version === 'v2' && { timestamp: String(unixSeconds(this.context.now())) };
    return new URLSearchParams(withSignature({ pid, ...fields, ...stamp }, this.settings));
  }

  post(path: string, fields: Fields): Promise<Outcome<unknown>> {
    return this.#call(path, this.signed(fields).toString());
  }

  /** v1's `api.php`, which takes the key itself in the URL. */
  ask(fields: Fields): Promise<Outcome<unknown>> {
    const { pid, key } = this.settings;
    return this.#call(`/api.php?${new URLSearchParams({ ...fields, pid, key })}`);
  }

  async #call(path: string, body?: string): Promise<Outcome<unknown>> {
    const headers = {
      'Accept-Encoding': 'identity',
      ...(body && { 'Content-Type': 'application/x-www-form-urlencoded' }),
    };
    const reply = await exchange(hidingKey(this.context, this.settings.key), this.url(path), { body, headers });
    if (reply.kind !== 'ok') return reply;

    // Some providers wrap their JSON in a JSON string.
    const json = typeof reply.value.json === 'string' ? parseExactJson(reply.value.json) : reply.value.json;
    const read = readReply(envelope, json);
    if (read.kind !== 'ok') return read;

    const { code, msg } = read.value;
    const isV2 = this.settings.version === 'v2';
    if (code !== (isV2 ? '0' : '1')) return (code.startsWith('-') ? refused : unknown)(withCode(code, msg));
    return isV2 ? this.#verified(json) : ok(json);
  }

  #verified(json: unknown): Outcome<unknown> {
    const entries = Object.entries(isRecord(json) ? json : {});
    const fields = Object.fromEntries(
      entries.flatMap(([name, value]) => (typeof value === 'string' ? [[name, value]] : [])),
    );
    if (!isSigned(fields, this.settings)) return unknown(UNSIGNED_REPLY);

    const age = Math.abs(unixSeconds(this.context.now()) - Number(fields.timestamp));
    if (age <= CLOCK_TOLERANCE_SECONDS) return ok(fields);
    return unknown(
      both("the reply's timestamp is more than five minutes from our clock", '响应的时间戳与本机相差超过五分钟'),
    );
  }
}

/** Servers and their error pages repeat the URL or the key. It is struck out before anything reads their words. */
function hidingKey(context: GatewayContext, key: string): GatewayContext {
  if (!key) return context;

  const inUrl = new URLSearchParams({ key }).toString().slice('key='.length);
  const inJson = [key, inUrl].map((form) => JSON.stringify(form).slice(1, -1).replaceAll('/', '\\/'));
  const hide = (text: string) => [...inJson, key, inUrl].reduce((rest, form) => rest.replaceAll(form, '***'), text);

  const send: GatewayContext['http']['send'] = async (request) => {
    const result = await context.http.send(request);
    return result.kind === 'reply'
      ? { ...result, body: Buffer.from(hide(result.body.toString('latin1')), 'latin1') }
      : { ...result, reason: hide(result.reason) };
  };
  return { ...context, http: { send } };
}
