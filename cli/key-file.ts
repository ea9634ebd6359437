import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomHex } from '../activities/platform/common/ids.js';
import { opens } from '../activities/platform/keys/key-check.js';
import type { GivenConfig } from './config.js';
import { keptValue, writePrivateFile } from './embedded/files.js';
import { makeDataFolder } from './servers.js';

const KEY_FILE = /^encryption(-\d+)?\.key$/;

export interface Key {
  bytes: Buffer;
  /** Undefined when it came from ENCRYPTION_KEY. */
  file: string | undefined;
}

/**
 * The site's key: ENCRYPTION_KEY, or else the file in the data folder that opens `check`. A rotation only adds a file,
 * so whenever it is interrupted, and whichever backup is restored, the right key is among them.
 * A database that has no `check` yet gets a new key.
 */
export function findKey({ encryptionKey, dataDir }: GivenConfig, check: Buffer | undefined): Key {
  if (encryptionKey) {
    if (!check || opens(encryptionKey, check)) return { bytes: encryptionKey, file: undefined };
    throw new Error('ENCRYPTION_KEY is not the key that this data was written with.');
  }

  if (!check) {
    makeDataFolder(dataDir);
    const file = join(dataDir, 'encryption.key');
    keptValue(file, () => randomHex(32));
    return readKey(file);
  }

  const keys = keyFiles(dataDir).map(readKey);
  const key = keys.find(({ bytes }) => opens(bytes, check));
  if (key) return key;
  const problem = keys.length > 0 ? `no key file in ${dataDir} fits this data` : `${dataDir} has no encryption.key`;
  throw new Error(`ENCRYPTION_KEY is not set, and ${problem}. Provide the key that it was written with.`);
}

/** Puts a new key on disk, beside the earlier ones. */
export function addKeyFile(dataDir: string): Key & { file: string } {
  makeDataFolder(dataDir);
  const file = join(dataDir, `encryption-${new Date().toISOString().replace(/\D/g, '')}.key`);
  writePrivateFile(file, `${randomHex(32)}\n`);
  return readKey(file);
}

function keyFiles(dataDir: string): string[] {
  const names = existsSync(dataDir) ? readdirSync(dataDir) : [];
  return names.filter((name) => KEY_FILE.test(name)).map((name) => join(dataDir, name));
}

function readKey(file: string): Key & { file: string } {
  const hex = readFileSync(file, 'utf8').trim();
  if (!/^[0-9a-f]{64}$/i.test(hex)) throw new Error(`${file} is not a key: it should hold 64 hexadecimal characters.`);
  return { bytes: Buffer.from(hex, 'hex'), file };
}
