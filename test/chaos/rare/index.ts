import { startSandbox } from '../../../sandbox/index.js';
import { liftCheckoutCaps } from '../../support/shoppers.js';
import { diceFor } from '../dice.js';
import { coSigning } from './cosigner.js';
import { abandonedAttempts, changedAddress, testCoins, unnamedStatuses } from './payments.js';
import { bitcoinBothWays, fullRefund, unansweredRefund } from './payouts.js';
import { refusedCallbackUrl } from './supplier.js';

export { RARE_PLANTS } from './plants.js';
export { RARE_RULES } from './rules.js';

/** Each sets itself up before the faults begin, and returns its actor. */
const SCENES = [
  unansweredRefund,
  fullRefund,
  bitcoinBothWays,
  coSigning,
  abandonedAttempts,
  changedAddress,
  unnamedStatuses,
  testCoins,
  refusedCallbackUrl,
];

const ORDERS_PER_ROUND = 50;
const MOST_ROUNDS = 5;

/** A stand-in may take a repeated request twice, and the sender could do nothing about it. */
const REPEATS = ['repeatAtOnce', 'repeatLater'];

/**
 * What happens only a few times in a run. It happens at the source and the middle site, where nobody else pays or is
 * paid, and each actor has a channel and a wallet of its own. `seen.rare` gathers what they saw.
 */
export async function prepareRareScenes(world, network, { orders, seed }) {
  const { source, middle, seen, tasks } = world;
  const sandbox = await startSandbox();
  const proxyTo = (url) => network.proxyTo([url], { except: REPEATS });
  const stage = { world, sandbox, proxyTo, sandboxProxy: await proxyTo(sandbox.url), servers: [sandbox], visitors: 0 };
  seen.rare = [];

  await liftCheckoutCaps(middle);
  await liftCheckoutCaps(source, { max_unpaid_orders_per_address: 2 });
  await source.admin.put('/settings/payouts', { approval_above: '10000.00', unknown_case_minutes: 1 });

  const rounds = Math.min(MOST_ROUNDS, Math.ceil(orders / ORDERS_PER_ROUND));
  const actors = [];
  for (let round = 0; round < rounds; round += 1) {
    for (const scene of SCENES) actors.push({ name: `${scene.name} ${round}`, act: await scene(stage) });
  }
  const turnOf = (place) => Math.floor((place * orders) / actors.length);

  return {
    /** Starts the actors whose turn comes with this order. They are spread evenly over the run. */
    begin(index) {
      for (const { name, act } of actors.filter((_, place) => turnOf(place) === index)) {
        tasks.start(name, () => act(diceFor(seed, name)));
      }
    },
    close: () => Promise.all(stage.servers.map((server) => server.close())),
  };
}
