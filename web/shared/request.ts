import { t } from './language.js';

export interface RequestParts {
  params?: Record<string, string | number>;
  query?: Record<string, unknown>;
  body?: unknown;
  file?: Blob;
  headers?: Record<string, string>;
}

/** A refusal from the server. Status 0 means that no answer came, so the request may or may not have been done. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly chineseMessage = message,
  ) {
    super(message);
  }
}

export const hasCode = (error: unknown, code: string) => error instanceof ApiError && error.code === code;

/** `name` is a method and a path, such as `GET /orders/:id`. */
export function urlOf(prefix: string, name: string, { params = {}, query = {} }: RequestParts = {}): string {
  const pattern = name.slice(name.indexOf(' ') + 1);
  const path = pattern.replace(/:(\w+)/g, (_match, key: string) => encodeURIComponent(params[key] ?? ''));
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null && value !== '');
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return `${prefix}${path}${search && `?${search}`}`;
}

export async function send(prefix: string, name: string, parts: RequestParts = {}): Promise<Response> {
  // Another site's page cannot set this header, which is how the server tells our requests from forged ones.
  const headers = new Headers({ ...parts.headers, 'X-Requested-With': 'waystation', 'Accept-Language': t('en', 'zh') });
  if (parts.body !== undefined) headers.set('Content-Type', 'application/json');

  const response = await fetch(urlOf(prefix, name, parts), {
    method: name.slice(0, name.indexOf(' ')),
    headers,
    body: parts.file ?? JSON.stringify(parts.body),
  }).catch(() => {
    throw new ApiError(0, 'no_answer', 'the server did not answer');
  });
  if (response.ok) return response;

  const failure: { error_code?: string; error_message?: string; error_message_zh?: string } = await response
    .json()
    .catch(() => ({}));
  const message = failure.error_message ?? `the server answered ${response.status}`;
  throw new ApiError(response.status, failure.error_code ?? 'internal_error', message, failure.error_message_zh);
}

export function saveFile(filename: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(content), download: filename });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function saveReply(response: Response): Promise<void> {
  const disposition = response.headers.get('Content-Disposition') ?? '';
  saveFile(/filename="([^"]+)"/.exec(disposition)?.[1] ?? 'download', await response.blob());
}

/** For idempotency keys. `crypto.randomUUID` is missing on pages served without TLS. */
export function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
