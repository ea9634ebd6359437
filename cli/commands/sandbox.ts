import { resolve } from 'node:path';
import type { Command } from 'commander';
import { GATEWAY_NAMES, startSandbox } from '../../sandbox/index.js';
import { type Lifetime, runUntilStopped } from '../lifetime.js';
import { wholeNumber } from './options.js';

interface Options {
  port?: number;
  keep?: string;
  payoutSeconds?: number;
}

export function sandboxCommand(program: Command): void {
  program
    .command('sandbox')
    .description("run stand-ins for the gateways on loopback, and print each one's channel settings as JSON")
    .option('--port <port>', 'the port to listen on (default: the one kept, or any free one)', wholeNumber(0, 65_535))
    .option('--keep <folder>', 'keep keys and orders here, so that channels still work after a restart')
    .option(
      '--payout-seconds <seconds>',
      'finish each payout after this long (default: on its page)',
      wholeNumber(0, 86_400),
    )
    .action((options: Options) => runUntilStopped((lifetime) => run(options, lifetime)));
}

async function run({ port, keep, payoutSeconds }: Options, lifetime: Lifetime): Promise<void> {
  const finishPayoutsAfterMs = payoutSeconds === undefined ? undefined : payoutSeconds * 1000;
  const sandbox = lifetime.add(await startSandbox({ port, folder: keep && resolve(keep), finishPayoutsAfterMs }));

  for (const gateway of GATEWAY_NAMES) {
    const { settings } = await sandbox.gateway(gateway).merchant();
    console.log(JSON.stringify({ gateway, settings }));
  }
  console.error(
    `The sandbox is running at ${sandbox.url}\nA site accepts these settings only with ALLOW_SANDBOX=true.`,
  );
}
