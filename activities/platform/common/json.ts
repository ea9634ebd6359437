import { parse } from 'lossless-json';
import { badRequest } from './errors.js';
import { both } from './wording.js';

const MAX_DEPTH = 32;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** PostgreSQL stores neither NUL nor half of a surrogate pair. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

export function isStorable(text: string): boolean {
  return !UNSTORABLE.test(text);
}

/** Someone else's words, made safe to keep in a reason or a log line. */
export function excerpt(text: string, length = 200): string {
  return text.slice(0, length).replace(/[\0\p{Surrogate}]/gu, '\uFFFD');
}

/** Parses a request body, refusing what could not be stored or safely walked. An empty body is `undefined`. */
export function parseRequestJson(body: Buffer): unknown {
  if (body.length === 0) return undefined;

  let value: unknown;
  try {
    value = JSON.parse(utf8.decode(body));
  } catch {
    throw badRequest(both('the body is not valid JSON in UTF-8', '请求内容不是有效的 UTF-8 JSON'));
  }
  requireStorable(value, 0);
  return value;
}

function requireStorable(value: unknown, depth: number): void {
  if (typeof value === 'string' && !isStorable(value)) {
    throw badRequest(
      both('text must not hold a NUL character or half of a surrogate pair', '文字中含有无法保存的字符'),
    );
  }
  if (typeof value !== 'object' || value === null) return;
  if (depth >= MAX_DEPTH)
    throw badRequest(both(`the body is nested more than ${MAX_DEPTH} deep`, `请求内容的嵌套超过了 ${MAX_DEPTH} 层`));

  for (const [key, child] of Object.entries(value)) {
    requireStorable(key, depth);
    requireStorable(child, depth + 1);
  }
}

/**
 * Parses a counterparty's JSON with every number kept as the text it was written in, so that `10.50` and
 * a 20-digit id survive. Returns `undefined` for anything that is not JSON.
 */
export function parseExactJson(body: Buffer | string): unknown {
  try {
    return parse(typeof body === 'string' ? body : utf8.decode(body), null, (digits) => digits);
  } catch {
    return undefined;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
