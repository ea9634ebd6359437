import { withHeartbeat } from '../../platform/common/heartbeat.js';
import { excerpt } from '../../platform/common/json.js';
import { both } from '../../platform/common/wording.js';
import type { Site } from '../../platform/site.js';
import type { Subject } from '../../platform/subject.js';
import { runAudit } from '../audit/audit.js';
import { compared } from './comparison.js';
import { type PartState, partState } from './progress.js';
import { settleRecords } from './settle.js';

/** The checks of `waystation audit`. Each rule is one record, and a broken one is one case. */
export function reconcileBooks({ db }: Site, subjects: readonly Subject[], partId: number): Promise<PartState> {
  return withHeartbeat(async () => {
    const results = (await runAudit(db, subjects)).map(({ rule, rule_zh, breaches }, record_id) => {
      const listed = breaches.length > 0 ? excerpt(breaches.toSorted().join('; '), 1000) : null;

      // A breach's figures move with trade, so only the count tells a new one from a dismissed one.
      const comparison = compared('rule', null, listed, listed === null, {
        gist: `${breaches.length} breaches`,
        note: both(rule, rule_zh ?? rule),
      });
      return { record: { record_id, reference: rule, healing: [] }, comparisons: [comparison] };
    });

    // The plan holds one place for the audit, as the rules are known only here.
    const rules = results.map(({ record: { record_id, reference } }) => ({ part_id: partId, record_id, reference }));
    await db.transaction().execute(async (trx) => {
      const unsettled = await trx
        .updateTable('reconciliation_parts')
        .set({ total: rules.length })
        .where((part) => part.and({ id: partId, matched: 0, discrepant: 0 }))
        .executeTakeFirst();
      if (unsettled.numUpdatedRows === 0n) return;

      await trx
        .insertInto('reconciliation_queue')
        .values(rules)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    });

    await settleRecords(db, partId, 'full', results);
    return partState(db, partId);
  });
}
