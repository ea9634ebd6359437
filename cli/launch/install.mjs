import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, readJson, runStep } from './tools.mjs';

export function installIfStale() {
  // A linked node_modules is somebody else's to keep.
  if (lstatSync(join(ROOT, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink() || matchesLockFile()) return;
  console.error('Installing dependencies...');
  const flags = ['--include=dev', '--include=optional', '--ignore-scripts', '--no-audit', '--no-fund'];
  runStep('Installing dependencies', 'npm', ['ci', ...flags]);
}

function matchesLockFile() {
  try {
    // npm writes this last, so an interrupted installation has none.
    const installed = readJson('node_modules/.package-lock.json').packages;
    return Object.entries(readJson('package-lock.json').packages).every(
      ([path, wanted]) =>
        path === '' || (installed[path] ? installed[path].version === wanted.version : wanted.optional),
    );
  } catch {
    return false;
  }
}
