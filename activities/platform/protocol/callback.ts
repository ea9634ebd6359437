import { describeIssues } from '../common/errors.js';
import { type Callback, callback } from './messages.js';
import { parseMessage } from './reply.js';
import { CALLBACK_PATH, type Credential, type HeaderProblem, isSignedWith, readSignatureHeaders } from './signing.js';

export interface CallbackRequest {
  headers: Headers | Record<string, string | string[] | undefined>;
  /** As it arrived. JSON that was parsed and written again has another signature. */
  body: string | Uint8Array;
}

export class InvalidCallback extends Error {
  override readonly name = 'InvalidCallback';

  constructor(
    readonly code: HeaderProblem | 'invalid_api_key' | 'invalid_signature' | 'bad_request',
    detail?: string,
  ) {
    super(`the callback is refused: ${code}${detail ? ` (${detail})` : ''}`);
  }
}

/** Returns what a provider's callback says, or throws `InvalidCallback` unless it is fresh and signed with `credential`. */
export function verifyCallback(credential: Credential, request: CallbackRequest, now = new Date()): Callback {
  // Anyone could sign with an empty secret, as from a setting that was left unset.
  if (!credential.apiKey || !credential.apiSecret) throw new TypeError('apiKey and apiSecret must be given');
  if (typeof request.body !== 'string' && !(request.body instanceof Uint8Array)) {
    throw new TypeError('body must be the raw bytes or text of the request, not parsed JSON');
  }

  const headers = readSignatureHeaders(withLowerCaseNames(request.headers), now);
  if (typeof headers === 'string') throw new InvalidCallback(headers);
  if (headers.apiKey !== credential.apiKey) throw new InvalidCallback('invalid_api_key');

  const body = Buffer.from(request.body);
  if (!isSignedWith(credential.apiSecret, { method: 'POST', path: CALLBACK_PATH, body }, headers)) {
    throw new InvalidCallback('invalid_signature');
  }

  const parsed = callback.safeParse(parseMessage(body));
  if (!parsed.success) throw new InvalidCallback('bad_request', describeIssues(parsed.error));
  return parsed.data;
}

function withLowerCaseNames(headers: CallbackRequest['headers']): Record<string, unknown> {
  const entries = Symbol.iterator in headers ? [...(headers as Headers)] : Object.entries(headers);
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value]));
}
