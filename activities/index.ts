import type { Client } from '@temporalio/client';
import { reconcileBooks } from './oversight/reconciliation/books.js';
import { restartOpenWork } from './oversight/schedules/sweep.js';
import { updateSchedules } from './oversight/schedules/update.js';
import type { Site } from './platform/site.js';
import { subjects } from './subjects.js';

type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** These are handed the list of subjects, so no subject can list them. */
const acrossSubjects = {
  restartOpenWork: (site: Site, wakes?: boolean) => restartOpenWork(site, subjects, wakes),
  reconcileBooks: (site: Site, partId: number) => reconcileBooks(site, subjects, partId),
};

type SiteFunctions = AllOf<(typeof subjects)[number]['activities']> & typeof acrossSubjects;

/** Every subject's activities as workflows call them, which is without the site. */
export type Activities = {
  [Name in keyof SiteFunctions]: SiteFunctions[Name] extends (site: Site, ...rest: infer Rest) => infer Result
    ? (...rest: Rest) => Result
    : never;
} & { updateSchedules(): Promise<void> };

export function createActivities(site: Site, temporal: Client): Activities {
  const functions = [acrossSubjects, ...subjects.map((subject) => subject.activities)].flatMap(Object.entries);
  const bound = Object.fromEntries(functions.map(([name, run]) => [name, run.bind(undefined, site)]));
  if (Object.keys(bound).length < functions.length) throw new Error('two subjects have an activity of the same name');

  return { ...bound, updateSchedules: () => updateSchedules(site, temporal, subjects) } as Activities;
}
