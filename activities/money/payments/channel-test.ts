import { conflict, Refusal } from '../../platform/common/errors.js';
import type { Site } from '../../platform/site.js';
import type { Amount, Finding } from '../gateways/index.js';
import { connectChannel, readChannel, webhookUrlOf } from './channel.js';
import { rateOf } from './quote.js';
import type { Channel } from './tables.js';

/** Moves no money. */
export async function testChannel(site: Site, id: number): Promise<{ ok: boolean; findings: Finding[] }> {
  const channel = await readChannel(site.db, id);
  const findings = await findFaults(site, channel).catch((error): Finding[] => {
    if (!(error instanceof Refusal)) throw error;
    return [{ level: 'error', about: 'settings', message: error.message }];
  });
  return { ok: findings.every(({ level }) => level !== 'error'), findings };
}

async function findFaults(site: Site, channel: Channel): Promise<Finding[]> {
  const { gateway, client } = connectChannel(site, channel);
  const findings = await client.test();
  if (findings.some(({ level }) => level === 'error')) return findings;

  await rateOf(site, channel);
  if (!gateway.capabilities.webhookUrlPerOrder) {
    const message = `Enter ${webhookUrlOf(site, channel)} as the callback URL in ${gateway.title}'s console.`;
    findings.push({ level: 'warning', about: 'settings', message });
  }
  return findings;
}

export async function readChannelBalance(site: Site, id: number): Promise<Amount> {
  const { gateway, client } = connectChannel(site, await readChannel(site.db, id));
  if (!client.balance) throw conflict('no_balance', `${gateway.title} does not report a balance`);

  const balance = await client.balance();
  if (balance.kind !== 'ok') throw conflict('gateway_failed', balance.reason);
  return balance.value;
}
