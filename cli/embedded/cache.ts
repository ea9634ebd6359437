import { accessSync, constants, lstatSync, mkdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where downloaded and unpacked binaries are kept. */
export function cacheFolder(): string {
  const { WAYSTATION_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  const userCache = XDG_CACHE_HOME || join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return writableFolder(WAYSTATION_CACHE_DIR ? resolve(WAYSTATION_CACHE_DIR) : join(userCache, 'waystation'));
}

/** For binaries that root runs as another user, who cannot enter root's home. */
export function systemCacheFolder(): string {
  return writableFolder('/var/cache/waystation');
}

function writableFolder(preferred: string): string {
  try {
    mkdirSync(preferred, { recursive: true });
    accessSync(preferred, constants.W_OK);
    return preferred;
  } catch {
    return temporaryCache(preferred);
  }
}

function temporaryCache(preferred: string): string {
  const uid = process.getuid?.();
  const folder = join(tmpdir(), `waystation-cache-${uid}`);
  mkdirSync(folder, { recursive: true, mode: 0o755 });
  const found = lstatSync(folder);
  // We run what is in it, and anyone can make a folder of this name.
  if (!found.isDirectory() || found.uid !== uid || found.mode & 0o022) {
    throw new Error(`${preferred} cannot be written, and ${folder} is open to other users. Set WAYSTATION_CACHE_DIR.`);
  }
  return folder;
}
