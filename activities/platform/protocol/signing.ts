import { createHmac, hash } from 'node:crypto';
import { sameSecret } from '../common/ids.js';
import { unixSeconds } from '../common/time.js';

export const BASE_PATH = '/api/v1/upstream';

/** Callbacks are signed over this path, whatever URL they are sent to. */
export const CALLBACK_PATH = `${BASE_PATH}/callback`;

const MAX_SKEW_SECONDS = 60;

export interface Credential {
  apiKey: string;
  apiSecret: string;
}

export interface SignedRequest {
  method: string;
  /** With no query string. */
  path: string;
  body: string | Buffer;
}

export interface SignatureHeaders {
  apiKey: string;
  timestamp: string;
  signature: string;
}

export type HeaderProblem = 'missing_auth_headers' | 'invalid_timestamp' | 'timestamp_expired';

export function sign(secret: string, { method, path, body }: SignedRequest, timestamp: string): string {
  return createHmac('sha256', secret)
    .update(`${method}\n${path}\n${timestamp}\n${hash('md5', body)}`)
    .digest('hex');
}

export function signedHeaders(credential: Credential, request: SignedRequest, now: Date): Record<string, string> {
  const timestamp = String(unixSeconds(now));
  return {
    'Dujiao-Next-Api-Key': credential.apiKey,
    'Dujiao-Next-Timestamp': timestamp,
    'Dujiao-Next-Signature': sign(credential.apiSecret, request, timestamp),
    ...(request.body.length > 0 && { 'Content-Type': 'application/json' }),
  };
}

/** `headers` has lower-case names, as Node gives them. */
export function readSignatureHeaders(headers: Record<string, unknown>, now: Date): SignatureHeaders | HeaderProblem {
  const [apiKey, timestamp, signature] = ['api-key', 'timestamp', 'signature']
    .map((name) => headers[`dujiao-next-${name}`])
    .map((value) => (typeof value === 'string' ? value : ''));

  if (!apiKey || !timestamp || !signature) return 'missing_auth_headers';
  if (!/^-?\d{1,18}$/.test(timestamp)) return 'invalid_timestamp';
  if (Math.abs(Number(timestamp) - unixSeconds(now)) > MAX_SKEW_SECONDS) return 'timestamp_expired';
  return { apiKey, timestamp, signature };
}

export function isSignedWith(secret: string, request: SignedRequest, headers: SignatureHeaders): boolean {
  return sameSecret(headers.signature, sign(secret, request, headers.timestamp));
}
