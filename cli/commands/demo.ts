import { resolve } from 'node:path';
import type { Command } from 'commander';
import { DEMO_DEFAULTS, type DemoOptions, runDemo } from '../demo/run.js';
import { runUntilStopped } from '../lifetime.js';
import { wholeNumber } from './options.js';

const MAX_SITES = 10;

export function demoCommand(program: Command): void {
  const { sites, cards, port } = DEMO_DEFAULTS;
  program
    .command('demo')
    .description('run a chain of sites that resell each other, with play money, in data/demo')
    .option('--sites <n>', `how many sites (default: ${sites})`, wholeNumber(1, MAX_SITES))
    .option('--cards <n>', `cards in the last site's stock, on the first run (default: ${cards})`, wholeNumber(0, 5e6))
    .option('--port <p>', `site i listens on p+i (default: ${port})`, wholeNumber(1, 65_536 - MAX_SITES))
    .option('--info <file>', "when ready, write the sites' addresses and keys there as JSON")
    .action((_options, command: Command) => {
      // DATA_DIR is a real site's, so only the flag counts here.
      const options = command.optsWithGlobals<Partial<DemoOptions>>();
      const dataDir = resolve(options.dataDir ?? 'data/demo');
      return runUntilStopped((lifetime) => runDemo({ ...options, dataDir }, lifetime));
    });
}
