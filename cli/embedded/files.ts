import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  linkSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { hasCode } from './processes.js';

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
}

/** The last lines of a log of any length. Empty if it cannot be read just now. */
export function readEnd(path: string, bytes = 64 * 1024): string {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const end = Buffer.alloc(bytes);
    return end.toString('utf8', 0, readSync(file, end, { position: Math.max(0, fstatSync(file).size - bytes) }));
  } catch {
    return '';
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Readable by its owner only. A reader, or a start after a power cut, finds the old text or the new, never a part. */
export function writePrivateFile(path: string, text: string): void {
  publish(path, text, renameSync);
}

/** The one-line value kept in a file, which is made on first use. Copies that race all get the winner's value. */
export function keptValue(path: string, make: () => string): string {
  try {
    if (!existsSync(path)) publish(path, `${make()}\n`, linkSync);
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
  }
  return readFileSync(path, 'utf8').trim();
}

function publish(path: string, text: string, putInPlace: (draft: string, path: string) => void): void {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, text, { mode: 0o600, flush: true });
    putInPlace(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  const folder = openSync(dirname(path), 'r');
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}
