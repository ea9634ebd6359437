import { trackProgress } from './support/progress.js';
import { HOUR, MINUTE, step } from './support/steps.js';

/** Writes the database to the backup folder, and deletes the backups past the number to keep. */
export async function backup(): Promise<string> {
  const progress = trackProgress();
  const result = await step('Write the backup', { startToCloseTimeout: 6 * HOUR, heartbeatTimeout: MINUTE }).backUp();

  if ('problem' in result) {
    progress.show('failed', `An operator has a case: ${result.problem}`);
    return 'failed';
  }
  progress.note('written', `Wrote ${result.name}`);
  return result.name;
}
