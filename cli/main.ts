#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { messageOf } from '../activities/platform/common/errors.js';
import { loadCommands } from './commands/index.js';

// On a large machine V8 lets a heap grow fourfold between collections, which under load is mostly garbage.
// Each collection sets the next one's limit, and loading the commands causes some, so this comes first.
// A worker has more memory to spare than an API, and makes more garbage.
setFlagsFromString(`--heap-growing-percent=${process.argv[2] === 'api' ? 20 : 40}`);
const commands = await loadCommands(process.argv[2]);

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

const program = new Command('waystation')
  .description('A shop for digital goods. Settings come from the environment, and from .env in this folder.')
  .version(version)
  .option('--data-dir <folder>', 'where the embedded servers and the key are kept (default: DATA_DIR, or "data")')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('(add --help to see what is accepted)')
  .hook('preAction', () => {
    if (existsSync('.env')) process.loadEnvFile('.env');
    const { dataDir } = program.opts<{ dataDir?: string }>();
    if (dataDir) process.env.DATA_DIR = dataDir;
  });

for (const addCommand of commands) addCommand(program);

// A closed terminal or pipe must not cut a clean shutdown short.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  console.error(process.env.LOG_LEVEL === 'debug' ? error : `waystation: ${messageOf(error)}`);
  process.exitCode = 1;
}

// A start that was interrupted may have left work pending, which must not keep the process alive.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
process.exit();
