import { trackProgress } from './support/progress.js';
import { step } from './support/steps.js';

/** Has one channel's gateway gather the merchant's funds. A run that fails is left to the next one. */
export async function collection(channelId: string): Promise<boolean> {
  const progress = trackProgress();
  const collect = step('Collect tokens, then the main coin', { retry: { maximumAttempts: 1 } });
  const isCollected = await collect.collectFunds(Number(channelId));

  progress.note('done', isCollected ? 'The gateway took both requests' : 'Not all funds were collected');
  return isCollected;
}
