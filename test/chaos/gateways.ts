import { setTimeout as sleep } from 'node:timers/promises';
import { gatewayNamed } from '../../activities/money/gateways/index.js';
import { GATEWAY_NAMES, startSandbox } from '../../sandbox/index.js';
import { insist } from './insist.js';

export const RATE = '7';

/** A stand-in pays a repeated payout twice, as a real gateway may, and the sender could do nothing about it. */
const REPEATS = ['repeatAtOnce', 'repeatLater'];

/** Gives the shop a channel at each of the six stand-ins, which it reaches through a proxy. */
export async function connectGateways(shop, network) {
  const sandbox = await startSandbox();
  const proxyUrl = await network.proxyTo([sandbox.url], { except: REPEATS });
  const channels = [];

  for (const gateway of GATEWAY_NAMES) {
    const standIn = sandbox.gateway(gateway);
    const { capabilities } = gatewayNamed(gateway);
    const settings = JSON.parse(JSON.stringify((await standIn.merchant()).settings).replaceAll(sandbox.url, proxyUrl));
    const { id, webhook_url } = await shop.admin.post('/channels', {
      name: gateway,
      gateway,
      settings,
      exchange_rate: RATE,
      fee_percent: '1.5',
    });
    await standIn.setWebhookUrl(webhook_url);

    if (capabilities.payouts) {
      const terms = { is_enabled: true, is_offered_to_buyers: true, exchange_rate: RATE, fee_fixed: '1.25' };
      await shop.admin.put(`/payout-channels/${id}`, terms);
    }
    channels.push({ id, gateway, standIn, capabilities });
  }
  return { channels, close: sandbox.close };
}

/** Sends a webhook until it is acknowledged, and never after that. */
export async function announce({ seen }, { standIn }, id, reference) {
  await insist(async () => {
    const [{ acknowledged, status, body }] = await standIn.sendWebhook(id);
    return { status: acknowledged ? 200 : 599, body: `${status} ${body}` };
  });
  seen.acknowledgedWebhooks.push(reference);
}

/** The gateways' own round: each payout that they have taken is paid or failed, sooner or later. */
export async function finishPayouts(world, dice) {
  async function finish(channel, { gatewayId, reference }) {
    await sleep(dice.between(0, 1000));
    const [first] = await channel.standIn.finishPayout(gatewayId, dice.chance(0.8) ? 'paid' : 'failed');
    if (first?.acknowledged) world.seen.acknowledgedWebhooks.push(reference);
    else await announce(world, channel, gatewayId, reference);
  }

  const rounds = world.channels.map(async (channel) => {
    const pending = (await channel.standIn.transfers()).filter(({ state }) => state === 'pending');
    await Promise.all(pending.map((transfer) => finish(channel, transfer)));
  });
  await Promise.all(rounds);
}

/** What the stand-ins have received and sent. */
export async function readGateways({ channels }) {
  const all = async (list) => (await Promise.all(channels.map(({ standIn }) => standIn[list]()))).flat();
  return { payments: await all('payments'), transfers: await all('transfers') };
}
