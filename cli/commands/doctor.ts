import type { Command } from 'commander';
import { messageOf } from '../../activities/platform/common/errors.js';
import { openSite, type Site } from '../../activities/platform/site.js';
import { readConfig } from '../config.js';
import { checkChannels, checkSuppliers } from '../doctor/counterparties.js';
import { checkDatabase } from '../doctor/database.js';
import { type Finding, ok, problem } from '../doctor/finding.js';
import { checkClock, checkPublicUrl } from '../doctor/network.js';
import { checkSettings } from '../doctor/settings.js';
import { checkBackups, checkDisk } from '../doctor/storage.js';
import { checkOutbox, checkTemporal } from '../doctor/temporal.js';
import { type Lifetime, runOnce } from '../lifetime.js';
import { completeConfig, quietLog } from '../reach.js';
import { visitDatabase } from '../servers.js';

const SITE_CHECKS: Record<string, (site: Site) => Promise<Finding[]>> = {
  Temporal: checkTemporal,
  Outbox: checkOutbox,
  Disk: checkDisk,
  Backups: checkBackups,
  Clock: checkClock,
  'Public URL': checkPublicUrl,
  Suppliers: checkSuppliers,
  Channels: checkChannels,
};

export function doctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('check the settings and everything that the site depends on, and exit with 1 on a problem')
    .action(() =>
      runOnce(async (lifetime) => {
        const site = await checkFoundations(lifetime);
        if (!site) return console.log('\nThe other checks need that to be mended first.');
        for (const [area, check] of Object.entries(SITE_CHECKS)) {
          report(area, await check(site).catch((error) => [problem(messageOf(error))]));
        }
      }),
    );
}

/** Each of these needs the one before it. */
async function checkFoundations(lifetime: Lifetime): Promise<Site | undefined> {
  let area = 'Settings';
  try {
    const given = readConfig(process.env);
    report(area, checkSettings(given));

    area = 'Database';
    const databaseUrl = await visitDatabase(given, lifetime);
    report(area, await checkDatabase(databaseUrl));

    area = 'Key';
    const site = lifetime.add(await openSite(await completeConfig(given, databaseUrl), { log: quietLog() }));
    report(area, [ok('it opens the data')]);
    return site;
  } catch (error) {
    report(area, [problem(messageOf(error))]);
    return undefined;
  }
}

function report(area: string, findings: Finding[]): void {
  for (const { level, text } of findings) {
    if (level === 'problem') process.exitCode = 1;
    // A counterparty's words must not steer the terminal, or pass for a line of ours.
    console.log(`${level.padEnd(9)}${area.padEnd(12)}${text.replace(/\p{Cc}+/gu, ' ')}`);
  }
}
