import type { WebhookRequest } from '../gateway.js';
import { headerOf } from './exchange.js';

/** The fields of a posted form: URL-encoded, or multipart, as PHP's curl sends an array. */
export function formFields({ headers, body }: WebhookRequest): [name: string, value: string][] {
  const [, boundary] = /^multipart\/form-data;.*\bboundary="?([^";]+)/i.exec(headerOf(headers, 'Content-Type')) ?? [];
  if (!boundary) return [...new URLSearchParams(body.toString())];

  return `\r\n${body}`.split(`\r\n--${boundary}`).flatMap((part): [string, string][] => {
    const [head = '', ...content] = part.split('\r\n\r\n');
    const [, name] = /;\s*name="?([^";\r\n]+)/i.exec(head) ?? [];
    return name ? [[name, content.join('\r\n\r\n')]] : [];
  });
}

/** What Epay and its kin sign: `name=value` for each field that is not blank, sorted and not encoded. */
export function sortedPairs(fields: Record<string, string | undefined>): string {
  return Object.entries(fields)
    .filter(([, value]) => value)
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([name, value]) => `${name}=${value}`)
    .join('&');
}
