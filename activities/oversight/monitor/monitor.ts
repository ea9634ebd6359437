import { closeRecurringCase, openUnlessDismissed } from '../../platform/cases/recurring.js';
import { inTransaction } from '../../platform/db/database.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { lockOrder } from '../../trade/orders/state.js';
import { type Finding, monitorSettings, type Survey, WATCHES, type Watch } from './watches.js';

/** Keeps a run short after an outage. The rest are opened by the runs that follow. */
const MAX_CHANGES_PER_KIND = 200;

/** Opens a case for each watched cause, and closes those whose cause is gone. Returns how many of each kind it saw. */
export async function reviewWatches(site: Site): Promise<Record<string, number>> {
  const survey = {
    ...(await readSettings(site, monitorSettings)),
    site,
    now: site.now(),
    currency: site.config.currency,
  };
  const seen: Record<string, number> = {};

  for (const watch of WATCHES) seen[watch.kind] = await review(site, watch, survey);
  return seen;
}

async function review(site: Site, watch: Watch, survey: Survey): Promise<number> {
  const { db } = site;
  const { kind } = watch;

  // Cases are read before causes, so that one opened meanwhile by another run is not taken to have passed.
  const open = await db
    .selectFrom('cases')
    .select(['subject', 'reason'])
    .where('kind', '=', kind)
    .where('status', '=', 'open')
    .execute();
  const dismissed = await db.selectFrom('dismissals').select(['subject', 'details']).where('kind', '=', kind).execute();
  const findings = new Map((await watch.find(db, survey)).map((finding) => [finding.subject, finding]));

  for (const { subject } of [...open, ...dismissed]) {
    if (!findings.has(subject)) await closeRecurringCase(db, kind, subject, watch.passed);
  }

  const known = new Set(
    open.filter(({ subject, reason }) => findings.get(subject)?.reason.en === reason).map(({ subject }) => subject),
  );
  for (const { subject, details } of dismissed) {
    const found = findings.get(subject)?.details;
    if (found && watch.isNews?.(details, found)) await closeRecurringCase(db, kind, subject, watch.passed);
    else known.add(subject);
  }

  const changes = [...findings.values()].filter(({ subject }) => !known.has(subject));
  for (const finding of changes.slice(0, MAX_CHANGES_PER_KIND)) await report(site, watch, survey, finding);
  return findings.size;
}

function report({ db }: Site, watch: Watch, survey: Survey, finding: Finding): Promise<void> {
  return inTransaction(db, async (trx) => {
    let current: Finding | undefined = finding;

    // Looks again under the order's lock, so that a line delivered a moment ago raises no alert.
    if (finding.orderId) {
      await lockOrder(trx, finding.orderId);
      current = (await watch.find(trx, survey, finding.orderId)).find(({ subject }) => subject === finding.subject);
    }
    if (current) await openUnlessDismissed(trx, { kind: watch.kind, ...current });
  });
}
