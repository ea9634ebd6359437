import { hash } from 'node:crypto';

/** `data` is hashed as the text it travels as: writing the same JSON again may give other bytes. */
export function sign({ uid, data, timestamp }: { uid: string; data: string; timestamp: string }, key: string): string {
  return hash('md5', uid + data + key + timestamp);
}
