import { hash } from 'node:crypto';

export type Fields = Record<string, string | null | undefined>;

/** What the signature covers: neither `sign` nor anything empty. A `0` is not empty. */
export function signedEntries(fields: Fields): [string, string][] {
  return Object.entries(fields)
    .flatMap(([name, value]): [string, string][] => (name !== 'sign' && value ? [[name, value]] : []))
    .sort(([left], [right]) => (left < right ? -1 : 1));
}

export function sign(fields: Fields, key: string): string {
  return hash('md5', signedEntries(fields).flat().join('') + key).toUpperCase();
}
