import { hash } from 'node:crypto';

export type Fields = Record<string, string | number | boolean | { toString(): string } | null | undefined>;
/** The vendor's prose says ASCII, but only a sort that ignores case gives its example. */
export type SortOrder = 'case-insensitive' | 'ascii';

/** Over the common headers and the body together. Zero and `false` are not empty. */
export function sign(fields: Fields, secret: string, order: SortOrder): string {
  const sortKey = (name: string) => (order === 'ascii' ? name : name.toLowerCase());
  const text = Object.entries(fields)
    .filter(([name, value]) => name !== 'Sign' && name !== 'signature' && (value ?? '') !== '')
    .sort(([left], [right]) => (sortKey(left) < sortKey(right) ? -1 : 1))
    .map(([name, value]) => `${name}=${value}`)
    .join('&');
  return hash('md5', text + secret);
}
