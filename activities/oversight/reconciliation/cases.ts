import { sql } from 'kysely';
import { openCase } from '../../platform/cases/cases.js';
import { closeRecurringCase, openUnlessDismissed } from '../../platform/cases/recurring.js';
import { defineFacts } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { Aspect, Comparison, Words } from './comparison.js';
import type { Part, Scope } from './tables.js';
import { valueInChinese } from './value-words.js';

export const DISCREPANCY_CASE = 'discrepancy';
const INCOMPLETE_CASE = 'reconciliation_incomplete';

/** A counterparty that has lost its data must not bury the inbox. The report lists the rest. */
const MAX_NEW_CASES_PER_PART = 200;

export const facts = defineFacts('reconciliation', {
  changed: () => ['The difference has changed', '差异已发生变化'],
  gone: () => ['A later reconciliation found no difference', '之后的对账未再发现差异'],
  answered: () => ['A later run got its answers', '之后的对账已查询成功'],
  balance_accepted: () => ['The balance was accepted', '已接受当前余额'],
});

export const subjectOf = (reference: string, aspect: Aspect) => `${reference}/${aspect}`;

const RECORD_NAMES: Record<Scope, Words> = {
  purchases: { en: 'Purchase', zh: '采购单' },
  payments: { en: 'Payment', zh: '收款单' },
  payouts: { en: 'Payout', zh: '出款单' },
  supplier_balance: { en: 'Our wallet', zh: '我方钱包' },
  gateway_balance: { en: 'Our account', zh: '我方账户' },
  books: { en: 'Our books', zh: '我方账目' },
};

const ASPECT_NAMES: Record<Aspect, Words> = {
  record: { en: 'the record', zh: '记录' },
  outcome: { en: 'the outcome', zh: '结果' },
  status: { en: 'the status', zh: '状态' },
  amount: { en: 'the amount', zh: '金额' },
  currency: { en: 'the currency', zh: '币种' },
  refund: { en: 'the refund', zh: '退款金额' },
  fee: { en: 'the fee', zh: '手续费' },
  balance: { en: 'the balance', zh: '余额' },
  content: { en: 'the delivery', zh: '发货内容' },
  address: { en: 'the address', zh: '收款地址' },
  rule: { en: 'a rule', zh: '规则' },
};

export interface Discrepancy extends Comparison {
  reference: string;
  orderId?: number | null;
}

/** Gives a discrepancy its one case, and returns the case's id. Counts a new case in `part`. */
export async function raiseDiscrepancy(trx: Trx, part: Part, discrepancy: Discrepancy): Promise<number | null> {
  const { reference, aspect, ours, theirs, knownAs, orderId } = discrepancy;
  const known = knownAs && (await latestCase(trx, knownAs.kinds, knownAs.subject));
  if (known) return known.id;

  const about = { kind: DISCREPANCY_CASE, subject: subjectOf(reference, aspect) } as const;
  const gist = discrepancy.gist ?? `${ours} / ${theirs}`;

  // The lock waits for a dismissal that is under way, so that the next statement sees it.
  const earlier = await latestCase(trx, [about.kind], about.subject);
  const dismissal = await trx
    .selectFrom('dismissals')
    .select('details')
    .where((row) => row.and(about))
    .executeTakeFirst();
  if (dismissal?.details.gist === gist) return earlier?.id ?? null;
  if (earlier?.status !== 'open' && part.new_cases >= MAX_NEW_CASES_PER_PART) return null;
  if (dismissal) await closeRecurringCase(trx, about.kind, about.subject, facts.changed());

  const { run_id: reconciliation_id, scope, counterparty } = part;
  const details = { reconciliation_id, scope, counterparty, reference, aspect, ours, theirs, gist };
  if (await openCase(trx, { ...about, orderId, reason: reasonFor(part, discrepancy), details })) part.new_cases += 1;
  return (await latestCase(trx, [about.kind], about.subject))?.id ?? null;
}

/** Closes the cases, and forgets the dismissals, of differences that are gone. */
export async function closeDiscrepancies(trx: Trx, subjects: string[]): Promise<void> {
  const { rows } = await sql<{ subject: string }>`
    select subject from cases where kind = ${DISCREPANCY_CASE} and status = 'open' and subject = any(${subjects})
    union
    select subject from dismissals where kind = ${DISCREPANCY_CASE} and subject = any(${subjects})`.execute(trx);

  for (const { subject } of rows) {
    await closeRecurringCase(trx, DISCREPANCY_CASE, subject, facts.gone());
  }
}

export function reportIncomplete(trx: Trx, part: Part, count: number, problem: string): Promise<void> {
  return openUnlessDismissed(trx, {
    kind: INCOMPLETE_CASE,
    subject: `${part.scope}:${part.counterparty_id}`,
    reason: {
      en: `${part.counterparty} could not be asked, so a reconciliation left ${count} records unchecked: ${problem}`,
      zh: `无法查询 ${part.counterparty}，对账有 ${count} 条记录未核对：${wordFailure(problem).zh}`,
    },
    details: { reconciliation_id: part.run_id, scope: part.scope, counterparty: part.counterparty },
  });
}

export function closeIncomplete(trx: Trx, part: Part): Promise<void> {
  return closeRecurringCase(trx, INCOMPLETE_CASE, `${part.scope}:${part.counterparty_id}`, facts.answered());
}

function latestCase(trx: Trx, kinds: string[], subject: string) {
  return trx
    .selectFrom('cases')
    .select(['id', 'status'])
    .where('kind', 'in', kinds)
    .where('subject', '=', subject)
    .orderBy('id', 'desc')
    .limit(1)
    .forNoKeyUpdate()
    .executeTakeFirst();
}

function reasonFor({ scope, counterparty }: Part, { reference, aspect, ours, theirs, note }: Discrepancy): Words {
  if (scope === 'books') {
    return {
      en: `Our own books break the rule "${reference}": ${theirs}`,
      zh: `我方账目违反了规则“${note?.zh ?? reference}”。请运行 waystation audit 查看明细。`,
    };
  }

  const record = RECORD_NAMES[scope];
  const what = ASPECT_NAMES[aspect];
  const number = aspect === 'balance' ? '' : ` ${reference}`;
  return {
    en: `${record.en}${number} at ${counterparty}: ${what.en} is ${ours ?? 'unknown'} by our records, and ${theirs ?? 'unknown'} by theirs. ${note?.en ?? ''}`.trim(),
    zh: `${counterparty} 的${record.zh}${number}：${what.zh}不一致，我方为 ${valueInChinese(aspect, ours) ?? '未知'}，对方为 ${valueInChinese(aspect, theirs) ?? '未知'}。${note?.zh ?? ''}`,
  };
}
