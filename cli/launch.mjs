// What the npm scripts run in a clone: installs and builds whatever is missing or stale, then runs
//   --build            nothing more; with --no-pages, only the server
//   --test [ARGS]      Vitest
//   --script FILE ...  a script, such as the benchmark
//   anything else      the `waystation` command
// It needs no dependency, and runs the program in this same process, so signals reach it directly.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from './launch/build.mjs';
import { installIfStale } from './launch/install.mjs';
import { programOf, ROOT } from './launch/tools.mjs';

async function run(file, args) {
  process.argv = [process.execPath, file, ...args];
  endWithNpm();
  await import(pathToFileURL(file).href);
}

/** npm passes on every signal but SIGKILL, after which we would run on unseen. */
function endWithNpm() {
  if (!process.env.npm_lifecycle_event) return;
  const parent = process.ppid;
  const watch = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(watch);
    process.kill(process.pid, 'SIGTERM');
  }, 200).unref();
}

const args = process.argv.slice(2);
const [mode, ...rest] = args;

try {
  // `prepare` runs inside an installation.
  if (process.env.npm_lifecycle_event !== 'prepare') installIfStale();
  // The tests' global setup builds while their servers start.
  if (mode !== '--test') await build({ withPages: !(mode === '--build' && rest.includes('--no-pages')) });
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

if (mode === '--test') await run(programOf('vitest', 'vitest'), ['run', ...rest]);
else if (mode === '--script') await run(join(ROOT, rest[0]), rest.slice(1));
else if (mode !== '--build') await run(join(ROOT, 'dist/cli/main.js'), args);
