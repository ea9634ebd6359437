import { createHmac } from 'node:crypto';

export interface Signed {
  timestamp: string;
  method: string;
  /** With `/api/mer` and the query string, as sent. */
  path: string;
  body: string | Buffer;
}

export function sign({ timestamp, method, path, body }: Signed, secret: string): string {
  return createHmac('sha256', secret)
    .update(timestamp + method + path)
    .update(body)
    .digest('base64');
}
