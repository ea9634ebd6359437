import Big from 'big.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';

export const RUN_TYPES = ['amount', 'status', 'full'] as const;
export type RunType = (typeof RUN_TYPES)[number];

export const ASPECTS = [
  'record',
  'outcome',
  'status',
  'amount',
  'currency',
  'refund',
  'fee',
  'balance',
  'content',
  'address',
  'rule',
] as const;

/** `record` is whether the other side has it at all; `outcome` is whether we ever learnt what became of it. */
export type Aspect = (typeof ASPECTS)[number];

const ASPECTS_OF: Record<RunType, readonly Aspect[]> = {
  status: ['record', 'outcome', 'status'],
  amount: ['record', 'outcome', 'amount', 'currency', 'refund', 'fee', 'balance', 'rule'],
  full: ASPECTS,
};

export const isCompared = (type: RunType, aspect: Aspect) => ASPECTS_OF[type].includes(aspect);

export interface Words {
  en: string;
  zh: string;
}

/** One aspect of one record on both sides. It goes into reports and alerts, so it holds no secret. */
export interface Comparison {
  aspect: Aspect;
  /** `noted` is worth a line in the report, and needs nobody. */
  verdict: 'agrees' | 'differs' | 'unchecked' | 'noted';
  ours: string | null;
  theirs: string | null;
  note?: Words;
  /** The record's own workflow can put this right. */
  isHealable?: boolean;
  /** The case that the record's own workflow opens for this, which must not be doubled. */
  knownAs?: { kinds: string[]; subject: string };
  /** What must change for a dismissed case to open again. The default is either side's value. */
  gist?: string;
}

export type Extras = Pick<Comparison, 'note' | 'isHealable' | 'knownAs' | 'gist'>;

const NOT_STATED: Words = { en: 'The reply does not state it.', zh: '对方的回复中没有此项。' };

export const NO_CALLBACK: Words = {
  en: "The gateway cannot be asked, and we hold no callback from it. Look it up in the gateway's console.",
  zh: '该网关没有查询接口，我方也没有收到其回调。请到网关后台核对。',
};

export function compared(aspect: Aspect, ours: string | null, theirs: string | null, agrees: boolean, extras?: Extras) {
  const comparison: Comparison = { aspect, ours, theirs, verdict: 'agrees' };
  return agrees ? comparison : ({ ...comparison, verdict: 'differs', ...extras } satisfies Comparison);
}

export function unchecked(aspect: Aspect, ours: string | null, note: Words): Comparison {
  return { aspect, ours, theirs: null, verdict: 'unchecked', note };
}

export function compareAmounts(aspect: Aspect, ours: string | null, theirs?: string | null, extras?: Extras) {
  if (!theirs) return unchecked(aspect, ours, NOT_STATED);
  return compared(aspect, ours, theirs, ours !== null && new Big(ours).eq(theirs), extras);
}

export function compareCurrencies(ours: string, theirs?: string | null, extras?: Extras): Comparison {
  if (!theirs) return unchecked('currency', ours, NOT_STATED);
  return compared('currency', ours, theirs, ours.toUpperCase() === theirs.toUpperCase(), extras);
}

export const found = (ours: string) => compared('record', ours, 'found', true);

export const missing = (ours: string) => compared('record', ours, 'not found', false, { gist: 'not found' });

export function settledByOperator(ours: string, theirs: string): Comparison {
  const note = { en: 'An operator settled it by hand.', zh: '已由操作员人工处理。' };
  return { aspect: 'status', verdict: 'noted', ours, theirs, note };
}

export function lookUpFailed(reason: string): Words {
  return { en: `The look-up failed: ${reason}`, zh: `查询失败：${wordFailure(reason).zh}` };
}
