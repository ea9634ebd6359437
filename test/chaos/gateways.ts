import Big from 'big.js';
import { gatewayNamed } from '../../activities/money/gateways/index.js';
import { GATEWAY_NAMES, startSandbox } from '../../sandbox/index.js';
import { insist } from './insist.js';

/** Yuan for one USDT. */
export const RATE = '7';

/** A stand-in pays a repeated payout twice, as a real gateway may, and the sender could do nothing about it. */
const REPEATS = ['repeatAtOnce', 'repeatLater'];

/** Gives the shop a channel at each stand-in, which it reaches through a proxy. */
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
      exchange_rate: capabilities.takesFiatPrice ? undefined : RATE,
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

export const channelAt = ({ channels }, gateway) => channels.find((channel) => channel.gateway === gateway);

/** Sends a webhook until it is acknowledged, and never after that. `claim` is what it says instead of the truth. */
export async function announce({ seen }, { standIn }, { reference, gatewayId = reference }, claim = {}) {
  await insist(async () => {
    const [{ acknowledged, status, body }] = await standIn.sendWebhook(gatewayId, claim);
    return { status: acknowledged ? 200 : 599, body: `${status} ${body}` };
  });
  seen.acknowledgedWebhooks.push(reference);
}

export async function paymentAt(world, { gateway, reference }) {
  return (await channelAt(world, gateway).standIn.payments()).findLast((each) => each.reference === reference);
}

/** What really came for a payment, in the currency that the gateway was asked for. */
export function receivedFor({ isOnlyClaimed }, atGateway) {
  if (isOnlyClaimed || !atGateway) return new Big(0);
  const { received, currency, priceCurrency, price, due } = atGateway;
  return currency === priceCurrency ? new Big(received) : new Big(received).times(price).div(due);
}

/** What the stand-ins have received and sent. */
export async function readGateways({ channels }) {
  const all = async (list) => (await Promise.all(channels.map(({ standIn }) => standIn[list]()))).flat();
  return { payments: await all('payments'), transfers: await all('transfers') };
}
