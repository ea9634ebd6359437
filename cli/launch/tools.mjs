import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export function readJson(path) {
  return JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
}

export function programOf(packageName, program) {
  const folder = join('node_modules', packageName);
  return join(ROOT, folder, readJson(join(folder, 'package.json')).bin[program]);
}

/** Its output goes to stderr, because stdout belongs to the command that is being launched. */
export function runStep(description, command, args, env = process.env) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, env, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error(`${description} failed${error ? `: ${error.message}` : '.'}`);
}
