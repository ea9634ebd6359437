import { createHash } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { programOf, ROOT, readJson, runStep } from './tools.mjs';

const PAGES = 'web';
const PAGES_CONFIG = join(PAGES, 'vite.config.ts');

const inRoot = (...parts) => join(ROOT, ...parts);

/** Brings dist/ up to date, doing only the steps whose sources have changed. */
export async function build({ withPages = true } = {}) {
  const folders = readJson('tsconfig.json').include;
  const server = folders.flatMap(filesUnder);

  whenChanged('server', [...server, 'tsconfig.json'], () => buildServer(folders, server));
  if (withPages) whenChanged('pages', filesUnder(PAGES), buildPages);

  const { loadWorkflowBundle } = await import(pathToFileURL(inRoot('dist/worker/bundle.js')).href);
  await loadWorkflowBundle();
}

function buildServer(folders, sources) {
  // An output whose source is gone would still be found: an old migration, for one.
  for (const output of folders.flatMap((folder) => filesUnder(join('dist', folder)))) {
    const source = output.slice('dist/'.length).replace(/\.(d\.ts|js)$/, '.ts');
    if (!existsSync(inRoot(source))) rmSync(inRoot(output));
  }
  // Types are checked by `npm run typecheck`. Here that would only slow every start.
  runStep('Compiling', process.execPath, [programOf('typescript', 'tsc'), '--noCheck']);
  for (const file of sources.filter((name) => name.endsWith('.sql'))) cpSync(inRoot(file), inRoot('dist', file));
  chmodSync(inRoot('dist/cli/main.js'), 0o755);
}

function buildPages() {
  const args = [programOf('vite', 'vite'), 'build', '--config', PAGES_CONFIG, '--logLevel', 'warn'];
  runStep('Building the pages', process.execPath, args, { ...process.env, NODE_ENV: 'production' });
}

function whenChanged(name, files, step) {
  const hash = createHash('sha256');
  for (const file of [...files, 'package-lock.json'].filter((path) => existsSync(inRoot(path)))) {
    hash.update(file).update(readFileSync(inRoot(file)));
  }
  const digest = hash.digest('hex');
  const stamp = inRoot('dist', `.built-${name}`);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;

  mkdirSync(inRoot('dist'), { recursive: true });
  rmSync(stamp, { force: true });
  step();
  writeFileSync(stamp, digest);
}

function filesUnder(folder) {
  if (!existsSync(inRoot(folder))) return [];
  return readdirSync(inRoot(folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((file) => statSync(inRoot(file)).isFile())
    .sort();
}
