import { BaseSequencer } from 'vitest/node';

/** These kill processes and wait out real time-outs, using almost no CPU. */
const WAITING = /crashes|temporal-lost|late-deliveries|copies/;

/** Spreads the files that mostly wait among the first of the others, so that none is left to run alone at the end. */
export class WaitingFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    const waiting = sorted.filter(({ moduleId }) => WAITING.test(moduleId));
    const working = sorted.filter((file) => !waiting.includes(file));

    return [...waiting.flatMap((file) => [file, ...working.splice(0, 2)]), ...working];
  }
}
