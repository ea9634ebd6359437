import { sql } from 'kysely';
import { type Db, inLongTransaction, inTransaction, type Trx } from '../../platform/db/database.js';
import { closeDiscrepancies, closeIncomplete, raiseDiscrepancy, reportIncomplete, subjectOf } from './cases.js';
import { ASPECTS, type Comparison, isCompared, lookUpFailed, type RunType } from './comparison.js';
import type { Part, QueuedRecord } from './tables.js';

/** The last word on one record. */
export interface Result {
  record: Pick<QueuedRecord, 'record_id' | 'reference' | 'healing'>;
  comparisons: Comparison[];
  orderId?: number | null;
}

type Finding = Comparison & { outcome: 'discrepancy' | 'healed' | 'unchecked' | 'noted' };

const OUTCOME_OF = { differs: 'discrepancy', unchecked: 'unchecked', noted: 'noted' } as const;

/** Takes records off the queue and counts them, in one commit, so that a repeated step counts none twice. */
export function settleRecords(db: Db, partId: number, type: RunType, results: Result[]): Promise<void> {
  return inTransaction(db, async (trx) => {
    const part = await lockPart(trx, partId);
    const taken = await trx
      .deleteFrom('reconciliation_queue')
      .where('part_id', '=', partId)
      .where(sql<boolean>`record_id = any(${results.map(({ record }) => record.record_id)})`)
      .returning('record_id')
      .execute();
    const takenIds = new Set(taken.map(({ record_id }) => record_id));
    const fresh = results.filter(({ record }) => takenIds.has(record.record_id));

    for (const result of fresh) await settle(trx, part, result);
    await closeDiscrepancies(
      trx,
      fresh.flatMap((result) => subjectsInAgreement(type, result)),
    );

    const { matched, healed, discrepant, unchecked, new_cases } = part;
    await trx
      .updateTable('reconciliation_parts')
      .set({ matched, healed, discrepant, unchecked, new_cases })
      .where('id', '=', partId)
      .execute();
    if (fresh.length > 0 && unchecked < part.total && remainingIn(part) === 0) await closeIncomplete(trx, part);
  });
}

/** Reports all that is left of a part as unchecked. */
export function abandonPart(db: Db, partId: number, problem: string): Promise<void> {
  return inLongTransaction(db, async (trx) => {
    const part = await lockPart(trx, partId);
    const count = remainingIn(part);
    if (count === 0) return;

    const { en, zh } = lookUpFailed(problem);
    await sql`
      with left_over as (delete from reconciliation_queue where part_id = ${partId} returning *)
      insert into reconciliation_findings (run_id, part_id, record_id, reference, outcome, aspect, note, note_zh)
      select ${part.run_id}, part_id, record_id, reference, 'unchecked', 'record', ${en}, ${zh}
      from left_over order by record_id`.execute(trx);
    await trx
      .updateTable('reconciliation_parts')
      .set({ unchecked: part.unchecked + count, problem })
      .where('id', '=', partId)
      .execute();
    await reportIncomplete(trx, part, count, problem);
  });
}

export function remainingIn(part: Pick<Part, 'total' | 'matched' | 'healed' | 'discrepant' | 'unchecked'>): number {
  return part.total - part.matched - part.healed - part.discrepant - part.unchecked;
}

function lockPart(trx: Trx, partId: number): Promise<Part> {
  return trx
    .selectFrom('reconciliation_parts')
    .selectAll()
    .where('id', '=', partId)
    .forNoKeyUpdate()
    .executeTakeFirstOrThrow();
}

async function settle(trx: Trx, part: Part, result: Result): Promise<void> {
  const { record_id, reference } = result.record;
  const findings = findingsOf(result);

  for (const finding of findings) {
    const { outcome, aspect, ours, theirs, note } = finding;
    const discrepancy = { ...finding, reference, orderId: result.orderId };
    const case_id = outcome === 'discrepancy' ? await raiseDiscrepancy(trx, part, discrepancy) : null;
    const place = { run_id: part.run_id, part_id: part.id, record_id, reference };
    await trx
      .insertInto('reconciliation_findings')
      .values({ ...place, outcome, aspect, ours, theirs, note: note?.en, note_zh: note?.zh, case_id })
      .execute();
  }

  const has = (outcome: Finding['outcome']) => findings.some((finding) => finding.outcome === outcome);
  if (has('discrepancy')) part.discrepant += 1;
  else if (has('unchecked')) part.unchecked += 1;
  else if (has('healed')) part.healed += 1;
  else part.matched += 1;
}

/** What an earlier look set out to heal counts as healed only now that it is seen to be gone. */
function findingsOf(result: Result): Finding[] {
  const mended = result.record.healing
    .filter(({ aspect }) => isSettled(result, aspect))
    .map((earlier): Finding => ({ ...earlier, outcome: earlier.knownAs ? 'discrepancy' : 'healed' }));
  const standing = result.comparisons.flatMap((comparison): Finding[] =>
    comparison.verdict === 'agrees' ? [] : [{ ...comparison, outcome: OUTCOME_OF[comparison.verdict] }],
  );
  return [...mended, ...standing];
}

/** An aspect that no longer applies is settled too, unless the record could not be seen at all. */
function isSettled({ comparisons }: Result, aspect: Comparison['aspect']): boolean {
  return comparisons.every((each) => each.verdict === 'agrees' || ![aspect, 'record', 'outcome'].includes(each.aspect));
}

function subjectsInAgreement(type: RunType, result: Result): string[] {
  return ASPECTS.filter((aspect) => isCompared(type, aspect) && isSettled(result, aspect)).map((aspect) =>
    subjectOf(result.record.reference, aspect),
  );
}
