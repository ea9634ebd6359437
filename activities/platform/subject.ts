import type { RawBuilder } from 'kysely';
import type { OpenWork } from './outbox/outbox.js';
import type { Site } from './site.js';

/** A Temporal Schedule. Its runs never overlap. */
export interface Schedule {
  id: string;
  workflow: string;
  key?: string;
  everySeconds: number;
}

/** A rule of the books. The query selects one `breach`, in words, for each place where the rule is broken. */
export interface AuditCheck {
  rule: string;
  rule_zh: string;
  breaches: RawBuilder<{ breach: string }>;
}

/** What one part of the business gives to the worker, the sweep and the audit. */
export interface Subject {
  /** Each takes the site and then ids, and returns no secret: arguments and results enter workflow histories. */
  activities: Record<string, (site: Site, ...rest: never[]) => Promise<unknown>>;
  openWork?: OpenWork[];
  /** The schedules that should exist now. Call `refreshSchedules` when the answer changes. */
  schedules?(site: Site): Promise<Schedule[]>;
  audit?: AuditCheck[];
}

export function defineSubject<Activities extends Subject['activities']>(
  subject: Subject & { activities: Activities },
): Omit<Subject, 'activities'> & { activities: Activities } {
  return subject;
}
