import { z } from 'zod';
import { describeIssues } from '../common/errors.js';
import { excerpt, parseExactJson } from '../common/json.js';

export type PeerReply<Value> =
  | { kind: 'ok'; value: Value }
  /** The peer said no in the protocol's envelope. */
  | { kind: 'refused'; status: number; code: string; reason: string }
  /** A time-out, a 5xx or an unreadable reply: the peer may have acted. */
  | { kind: 'unknown'; reason: string };

/** How many more orders one receipt may list. */
export const MAX_RECEIPTS = 500;

const envelope = z.object({
  ok: z.boolean(),
  error_code: z.string().nullish().catch(null),
  error_message: z.string().nullish().catch(null),
});

/** The exact parser builds texts a character at a time, which for a large delivery takes thirty times its size. */
const MAX_EXACT_BYTES = 1024 * 1024;

/** A peer's JSON with its numbers as text, or `undefined`. In a very large message they keep only 15 digits. */
export function parseMessage(body: Buffer): unknown {
  if (body.length <= MAX_EXACT_BYTES) return parseExactJson(body);
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(body);
    return JSON.parse(text, (_key, value) => (typeof value === 'number' ? String(value) : value));
  } catch {
    return undefined;
  }
}

/** Numbers reach `schema` as text, exactly as they were written. */
export function readReply<Schema extends z.ZodType>(
  { status, body }: { status: number; body: Buffer },
  schema: Schema,
): PeerReply<z.output<Schema>> {
  const json = parseMessage(body);
  const head = envelope.safeParse(json).data;
  if (!head) return { kind: 'unknown', reason: `HTTP ${status} with a body that is not the protocol's JSON` };

  if (!head.ok || status !== 200) {
    const code = excerpt(head.error_code ?? '', 64);
    const reason = `HTTP ${status} ${code}: ${excerpt(head.error_message ?? 'no message')}`;
    const isDefinite = !head.ok && status < 500 && code !== '' && code !== 'internal_error';
    return isDefinite ? { kind: 'refused', status, code, reason } : { kind: 'unknown', reason };
  }

  const parsed = schema.safeParse(json);
  if (!parsed.success) return { kind: 'unknown', reason: `an unreadable reply (${describeIssues(parsed.error)})` };
  return { kind: 'ok', value: parsed.data };
}
