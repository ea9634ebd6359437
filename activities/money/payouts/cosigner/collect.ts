import type { Site } from '../../../platform/site.js';
import { callGateway } from '../../payments/channel.js';
import { failureFact } from '../facts.js';
import { findSetup, noteRun, openCosigner } from './setup.js';

/** Tokens go first, because moving them costs the main coin. Returns whether the gateway took both requests. */
export async function collectFunds(site: Site, channelId: number): Promise<boolean> {
  if (!(await findSetup(site.db, channelId))?.collects) return false;
  const { cosigner, channel } = await openCosigner(site, channelId);

  const outcomes = await callGateway(site, channel, async () => [
    await cosigner.collect('tokens'),
    await cosigner.collect('main_coin'),
  ]);
  if (outcomes === 'busy') return false;

  const failure = outcomes.find((outcome) => outcome.kind !== 'ok');
  await noteRun(site, channelId, 'collection', failure ? failureFact(failure) : null);
  return !failure;
}
