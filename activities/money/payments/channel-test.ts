import { conflict, Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Site } from '../../platform/site.js';
import { problem, warning } from '../gateways/common/exchange.js';
import { type Amount, type Finding, reasonOf } from '../gateways/index.js';
import { connectChannel, readChannel, webhookUrlOf } from './channel.js';
import { rateOf } from './quote.js';
import type { Channel } from './tables.js';

/** Moves no money. */
export async function testChannel(site: Site, id: number): Promise<{ ok: boolean; findings: Finding[] }> {
  const channel = await readChannel(site.db, id);
  const findings = await findFaults(site, channel).catch((error): Finding[] => {
    if (!(error instanceof Refusal)) throw error;
    return [problem('settings', error.wording)];
  });
  return { ok: findings.every(({ level }) => level !== 'error'), findings };
}

async function findFaults(site: Site, channel: Channel): Promise<Finding[]> {
  const { gateway, client } = connectChannel(site, channel);
  const findings = await client.test();
  if (findings.some(({ level }) => level === 'error')) return findings;

  await rateOf(site, channel);
  const url = webhookUrlOf(site, channel);
  if (!gateway.capabilities.webhookUrlPerOrder) {
    const advice = both(
      `Enter ${url} as the callback URL in ${gateway.title}'s console.`,
      `请在 ${gateway.title} 的商户后台把回调地址设为 ${url}`,
    );
    findings.push(warning('settings', advice));
  }
  if (!url.startsWith('https:')) {
    const advice = both(
      'The callback URL is not https. Some gateways will not call it, and others on the path can read it. Set PUBLIC_URL to an https address.',
      '回调地址没有使用 https，有的网关会拒绝回调，通知内容也可能被他人看到。请把 PUBLIC_URL 设为 https 地址。',
    );
    findings.push(warning('url', advice));
  }
  return findings;
}

export async function readChannelBalance(site: Site, id: number): Promise<Amount> {
  const { gateway, client } = connectChannel(site, await readChannel(site.db, id));
  if (!client.balance)
    throw conflict('no_balance', both(`${gateway.title} does not report a balance`, `${gateway.title} 不提供余额查询`));

  const balance = await client.balance();
  if (balance.kind !== 'ok') throw conflict('gateway_failed', reasonOf(balance));
  return balance.value;
}
