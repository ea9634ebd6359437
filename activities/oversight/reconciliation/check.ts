import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { Refusal } from '../../platform/common/errors.js';
import { withHeartbeat } from '../../platform/common/heartbeat.js';
import type { Db } from '../../platform/db/database.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { type Comparison, isCompared, lookUpFailed, type RunType, unchecked } from './comparison.js';
import { type PartState, partState } from './progress.js';
import { reconciliationSettings } from './settings.js';
import { abandonPart, type Result, settleRecords } from './settle.js';
import type { Examination, Source } from './source.js';
import { isAtSupplier, SOURCES } from './sources.js';
import type { Part, QueuedRecord } from './tables.js';

const STEP_MS = 5000;
const BATCH_SIZE = 400;

/** Half of what the gate allows a counterparty, which leaves the rest to orders. */
const SUPPLIER_CALLS_AT_ONCE = 4;

/** A longer wait is the workflow's, where it holds no slot. */
const LONGEST_WAIT_HERE_MS = 2500;

/** The waits before looking again. A difference is seen twice before it counts, as a record may be changing. */
const WAITS_MS = { differs: [1000], failed: [1000, 2000], healing: [1000, 2000, 4000, 8000, 15_000, 30_000] };

const FAILURES_TO_GIVE_UP = 12;
const LONGEST_PUT_OFF_MS = 60 * 60_000;

interface Work {
  site: Site;
  part: Part;
  type: RunType;
  /** Between look-ups. A supplier's connection does its own pacing. */
  spacingMs: number;
  isOver(): boolean;
  lastProblem: string;
}

/** Checks a part's records for a few seconds. */
export function reconcileRecords(site: Site, partId: number): Promise<PartState> {
  return withHeartbeat(async (stop) => {
    const endsAt = performance.now() + STEP_MS;
    const isOver = () => stop.aborted || performance.now() > endsAt;
    const { gateway_requests_per_minute } = await readSettings(site, reconciliationSettings);

    // A channel's payments and payouts are checked side by side, so each gets half.
    const gatewaySpacingMs = 60_000 / (gateway_requests_per_minute / 2);

    for (;;) {
      const { type, status, ...part } = await loadPart(site.db, partId);
      const spacingMs = isAtSupplier(part.scope) ? 0 : gatewaySpacingMs;
      const work = { site, part, type, spacingMs, isOver, lastProblem: '' };

      const waitMs = status === 'running' ? await checkBatch(work) : undefined;
      if (waitMs === undefined || waitMs > LONGEST_WAIT_HERE_MS || isOver()) return partState(site.db, partId, waitMs);
      await sleep(waitMs);
    }
  });
}

function loadPart(db: Db, partId: number) {
  return db
    .selectFrom('reconciliation_parts as part')
    .innerJoin('reconciliations as run', 'run.id', 'part.run_id')
    .selectAll('part')
    .select(['run.type', 'run.status'])
    .where('part.id', '=', partId)
    .executeTakeFirstOrThrow();
}

/** Returns how long to wait before the next batch, or nothing if no record is left. */
async function checkBatch(work: Work): Promise<number | undefined> {
  const { site, part } = work;
  const next = await site.db
    .selectFrom('reconciliation_queue')
    .selectAll()
    .select(sql<number>`ceil(extract(epoch from due_at - now()) * 1000)::int`.as('dueInMs'))
    .where('part_id', '=', part.id)
    .orderBy('due_at')
    .orderBy('record_id')
    .limit(work.spacingMs > 0 ? 1 : BATCH_SIZE)
    .execute();
  const due = next.filter(({ dueInMs }) => dueInMs <= 0);
  if (due.length === 0) return next[0]?.dueInMs;

  const source = SOURCES[part.scope];
  if (!source) throw new Error(`${part.scope} has no counterparty to ask`);
  const recordIds = due.map(({ record_id }) => record_id);
  const lookUp = (await source.readAhead?.(site, part, recordIds)) ?? source.examine;

  const results: Result[] = [];
  let waitMs = 0;
  let { spacingMs } = work;

  async function takeTurns(): Promise<void> {
    for (let record = due.shift(); record; record = due.shift()) {
      const examination = await examine(work, lookUp, record);
      if (examination.kind === 'compared' && examination.askedNobody) spacingMs = 0;
      if (examination.kind === 'later') waitMs = Math.max(waitMs, examination.waitMs);
      else results.push(...(await conclude(work, record, examination)));

      if (waitMs > 0 || work.isOver() || isHopeless(work)) return;
    }
  }
  await Promise.all(Array.from({ length: SUPPLIER_CALLS_AT_ONCE }, takeTurns));

  const { failures_in_a_row, put_off_since } = part;
  await site.db
    .updateTable('reconciliation_parts')
    .set({ failures_in_a_row, put_off_since })
    .where('id', '=', part.id)
    .execute();
  if (results.length > 0) await settleRecords(site.db, part.id, work.type, results);
  if (isHopeless(work)) await abandonPart(site.db, part.id, work.lastProblem);
  return Math.ceil(Math.max(waitMs, spacingMs));
}

async function examine(work: Work, lookUp: Source['examine'], record: QueuedRecord): Promise<Examination> {
  const { site, part } = work;
  const examination = await lookUp(site, part, record.record_id).catch(asFailure);

  part.put_off_since = examination.kind === 'later' ? (part.put_off_since ?? site.now()) : null;
  if (examination.kind === 'compared') part.failures_in_a_row = 0;
  else work.lastProblem = examination.reason;
  if (examination.kind === 'failed') part.failures_in_a_row += 1;
  return examination;
}

/** A channel that was deleted or whose settings are unusable must not hold up the run. */
function asFailure(error: unknown): Examination {
  if (!(error instanceof Refusal)) throw error;
  return { kind: 'failed', reason: error.message };
}

/** Spares a run from waiting out a time-out for each of a dead counterparty's records. */
function isHopeless({ site, part }: Work): boolean {
  const putOffMs = site.now().getTime() - (part.put_off_since ?? site.now()).getTime();
  return part.failures_in_a_row >= FAILURES_TO_GIVE_UP || putOffMs > LONGEST_PUT_OFF_MS;
}

/** Gives a record's result, or none if it is to be looked at again. */
async function conclude(
  { site, type }: Work,
  record: QueuedRecord,
  examination: Exclude<Examination, { kind: 'later' }>,
): Promise<Result[]> {
  if (examination.kind === 'failed') {
    if (await lookAgain(site.db, record, WAITS_MS.failed)) return [];
    return [{ record, comparisons: [unchecked('record', null, lookUpFailed(examination.reason))] }];
  }

  // What can be healed is healed, whatever the run's type.
  const comparisons = examination.comparisons.filter(
    ({ aspect, isHealable }) => isHealable || isCompared(type, aspect),
  );
  const differences = comparisons.filter(({ verdict }) => verdict === 'differs');
  const healable = differences.filter(({ isHealable }) => isHealable);

  if (healable.length > 0 && (await lookAgain(site.db, record, WAITS_MS.healing, healable))) {
    await examination.heal?.();
    return [];
  }
  if (differences.length > 0 && (await lookAgain(site.db, record, WAITS_MS.differs))) return [];
  return [{ record, comparisons, orderId: examination.orderId }];
}

/** Puts a record back in the queue, unless it has had all its looks. */
async function lookAgain(db: Db, record: QueuedRecord, waitsMs: number[], healable: Comparison[] = []) {
  const waitMs = waitsMs[record.looks];
  if (waitMs === undefined) return false;

  const news = healable.filter(({ aspect }) => !record.healing.some((earlier) => earlier.aspect === aspect));
  await db
    .updateTable('reconciliation_queue')
    .set({
      looks: record.looks + 1,
      due_at: sql`now() + ${waitMs}::int * interval '1 ms'`,
      healing: JSON.stringify([...record.healing, ...news]),
    })
    .where('part_id', '=', record.part_id)
    .where('record_id', '=', record.record_id)
    .execute();
  return true;
}
