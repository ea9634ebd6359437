import { randomBytes, timingSafeEqual } from 'node:crypto';

// Crockford's alphabet, which leaves out the letters that people misread.
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

/** A business number: a two-letter prefix, the UTC date and 60 random bits. 20 characters, which every gateway takes. */
export function newNumber(prefix: string, now: Date): string {
  const date = now.toISOString().slice(2, 10).replaceAll('-', '');
  return prefix + date + Array.from(randomBytes(12), (byte) => ALPHABET[byte % ALPHABET.length]).join('');
}

export function randomHex(bytes: number): string {
  return randomBytes(bytes).toString('hex');
}

/** Compares in constant time, so that a signature cannot be guessed a byte at a time. */
export function sameSecret(given: string, expected: string): boolean {
  const left = Buffer.from(given);
  const right = Buffer.from(expected);
  return left.length === right.length && timingSafeEqual(left, right);
}
