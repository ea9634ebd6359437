import { t } from '../../shared/language.js';
import { CASE_KINDS } from '../cases/words.js';
import type { Tone } from '../kit/status.js';
import { eitherOf, type Glossary, humanize, wordFor } from '../kit/words.js';
import { ACCOUNTS, KINDS, OUTCOMES } from './moment-words.js';
import { ORDER_SOURCES, type OrderDetails, SUPPLIES } from './words.js';

type OrderMoment = OrderDetails['timeline'][number];

/** A purchase's own timeline has less to say. */
export type Moment = Omit<OrderMoment, 'detail_zh' | 'accounts'> & Partial<OrderMoment>;

/** Kinds of moment whose detail is one of our own codes. */
const CODED_DETAILS: Record<string, Glossary> = { order: ORDER_SOURCES, delivery: SUPPLIES, case: CASE_KINDS };

function accountName({ account, name }: NonNullable<Moment['accounts']>[number]): string {
  const [kind = ''] = account.split(':');
  if (kind === 'wallet' && !name) return t("The guest's wallet", '游客钱包');
  return wordFor(ACCOUNTS, kind) + (name ? t(` (${name})`, `（${name}）`) : '');
}

function detailOf({ kind, detail, detail_zh, accounts }: Moment): string {
  if (accounts) return accounts.map(accountName).join(' → ');
  const glossary = CODED_DETAILS[kind];
  return glossary && /^\w+$/.test(detail) ? wordFor(glossary, detail) : eitherOf(detail, detail_zh);
}

export function describeMoment(moment: Moment) {
  const { kind, outcome } = moment;
  const unlisted = humanize(outcome).toLowerCase();
  const [english, chinese, tone]: readonly [string, string, Tone] = OUTCOMES[outcome] ?? [unlisted, unlisted, 'over'];
  return { title: wordFor(KINDS, kind) + t(`: ${english}`, `：${chinese}`), detail: detailOf(moment), tone };
}
