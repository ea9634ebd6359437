import { join } from 'node:path';
import { gatewayNamed } from '../../activities/money/gateways/index.js';
import { GATEWAY_NAMES, type GatewayName, startSandbox } from '../../sandbox/index.js';
import { rememberedPort } from '../embedded/ports.js';
import type { Demo } from './scene.js';
import { heading, line, step } from './screen.js';

interface Channel {
  id: number;
  name: string;
  webhook_url: string;
}

const channelAt = (gateway: GatewayName, own = {}, title = gatewayNamed(gateway).title) => ({
  gateway,
  own,
  name: `${title} (sandbox)`,
});

/** What most buyers pay with comes first. */
const CHANNELS = [
  channelAt('epay', { type: 'alipay' }, 'Epay Alipay'),
  channelAt('epay', { type: 'wxpay', version: 'v2' }, 'Epay WeChat'),
  channelAt('bepusdt'),
  ...GATEWAY_NAMES.filter((name) => name !== 'epay' && name !== 'bepusdt').map((name) => channelAt(name)),
];

/** Gives the storefront a channel at each gateway's stand-in, so that a newcomer can pay with no account. */
export async function channelScene({ dataDir, storefront, lifetime }: Demo): Promise<void> {
  const { admin } = storefront;
  const port = await rememberedPort(join(dataDir, 'sandbox.port'));
  const sandbox = lifetime.add(
    await startSandbox({ port, folder: join(dataDir, 'sandbox'), finishPayoutsAfterMs: 500 }),
  );
  const { items: existing } = await admin.get<{ items: Channel[] }>('/channels?limit=200');

  for (const [position, { gateway, name, own }] of CHANNELS.entries()) {
    const standIn = sandbox.gateway(gateway);
    const settings = { ...(await standIn.merchant()).settings, ...own };
    const exchange_rate = gatewayNamed(gateway).capabilities.takesFiatPrice ? null : '7.20';
    const earlier = existing.find((channel) => channel.name === name);

    // Either side may be on another port than last time.
    const channel = earlier
      ? await admin.patch<Channel>(`/channels/${earlier.id}`, { settings })
      : await admin.post<Channel>('/channels', { name, gateway, settings, position, exchange_rate });
    await standIn.setWebhookUrl(channel.webhook_url);
  }

  heading('Nine gateways take make-believe money');
  step(storefront, `offers ${GATEWAY_NAMES.map((gateway) => gatewayNamed(gateway).title).join(', ')}`);
  line(`Buy at ${storefront.url}, then press Pay on the cashier page. The stand-ins are at ${sandbox.url}`);
}
