import Big from 'big.js';
import { testChannel } from '../../activities/money/payments/channel-test.js';
import { messageOf } from '../../activities/platform/common/errors.js';
import type { Site } from '../../activities/platform/site.js';
import { testConnection } from '../../activities/trade/suppliers/ping.js';
import { whyUnpriceable } from '../../activities/trade/suppliers/readiness.js';
import type { Connection } from '../../activities/trade/suppliers/tables.js';
import { type Finding, ok, problem, warning } from './finding.js';

export const suppliersOf = ({ db }: Site) =>
  db.selectFrom('connections').selectAll().where('status', '<>', 'disabled').orderBy('id').execute();

export async function checkSuppliers(site: Site): Promise<Finding[]> {
  const connections = await suppliersOf(site);
  if (connections.length === 0) return [ok('none are connected')];
  return checkEach(connections, async (connection) => [await checkSupplier(site, connection)]);
}

async function checkSupplier(site: Site, given: Connection): Promise<Finding> {
  const { connection, problem: fault } = await testConnection(site, given);
  if (fault) return (fault.code === 'busy' ? warning : problem)(fault.message);

  const unpriceable = whyUnpriceable(site, connection);
  if (unpriceable) return problem(unpriceable.en);

  const { balance, currency, low_balance_threshold: threshold } = connection;
  if (balance === null) return ok('it answers, and tells no balance');
  const isLow = new Big(balance).lte(0) || new Big(balance).lt(threshold ?? 0);
  return isLow ? warning(`our balance is only ${balance} ${currency}`) : ok(`our balance is ${balance} ${currency}`);
}

export async function checkChannels(site: Site): Promise<Finding[]> {
  const channels = await site.db
    .selectFrom('channels')
    .select(['id', 'name'])
    .where('is_enabled', '=', true)
    .orderBy('id')
    .execute();
  if (channels.length === 0) return [ok('none are switched on')];

  return checkEach(channels, async ({ id }) => {
    const tested = await testChannel(site, id);
    const faults = tested.findings.map(({ level, message }) => (level === 'error' ? problem : warning)(message));
    return tested.ok ? [ok('it passes its test'), ...faults] : faults;
  });
}

/** All at once, and apart, so that one that hangs or fails hides none of the others. */
async function checkEach<Party extends { name: string }>(
  parties: Party[],
  check: (party: Party) => Promise<Finding[]>,
): Promise<Finding[]> {
  const reports = parties.map(async (party) => {
    const findings = await check(party).catch((error) => [problem(messageOf(error))]);
    return findings.map(({ level, text }) => ({ level, text: `${party.name}: ${text}` }));
  });
  return (await Promise.all(reports)).flat();
}
