import { z } from 'zod';
import { conflict, orNotFound } from '../../platform/common/errors.js';
import { idParameter, timeParameter } from '../../platform/common/schemas.js';
import { both, wordFact } from '../../platform/common/wording.js';
import type { Db } from '../../platform/db/database.js';
import { fetchPage, pageQuery } from '../../platform/db/paging.js';
import type { Site } from '../../platform/site.js';
import { requesterOf } from './cases.js';
import { problemOf } from './facts.js';
import { findPayout, payeeOf, recordPayoutEvent } from './state.js';
import { PAYOUT_KINDS, PAYOUT_STATUSES } from './tables.js';

export const payoutFilter = pageQuery.extend({
  status: z.enum(PAYOUT_STATUSES).optional(),
  kind: z.enum(PAYOUT_KINDS).optional(),
  channel_id: idParameter.optional(),
  buyer_id: idParameter.optional(),
  payment_id: idParameter.optional(),
  reference: z.string().max(100).optional(),
  from: timeParameter.optional(),
  to: timeParameter.optional(),
});

function selectPayouts(db: Db) {
  return db
    .selectFrom('payouts')
    .innerJoin('channels', 'channels.id', 'payouts.channel_id')
    .leftJoin('buyers', 'buyers.id', 'payouts.buyer_id')
    .selectAll('payouts')
    .select(['channels.name as channel', 'buyers.email as buyer_email']);
}

export function listPayouts(db: Db, filter: z.output<typeof payoutFilter>) {
  let payouts = selectPayouts(db);
  for (const column of ['status', 'kind', 'channel_id', 'buyer_id', 'payment_id', 'reference'] as const) {
    const value = filter[column];
    if (value !== undefined) payouts = payouts.where(`payouts.${column}`, '=', value);
  }
  if (filter.from) payouts = payouts.where('payouts.created_at', '>=', filter.from);
  if (filter.to) payouts = payouts.where('payouts.created_at', '<', filter.to);
  return fetchPage(payouts, 'payouts.id', filter);
}

export async function readPayout(db: Db, id: number) {
  const payout = await selectPayouts(db).where('payouts.id', '=', id).executeTakeFirstOrThrow(orNotFound('The payout'));
  const events = await db.selectFrom('payout_events').selectAll().where('payout_id', '=', id).orderBy('id').execute();
  return {
    ...payout,
    requester: await requesterOf(db, payout),
    problem_zh: payout.problem && problemOf(payout).zh,
    events: events.map((event) => ({ ...event, detail_zh: wordFact(event.fact, event.detail).zh })),
  };
}

/** Each reading is put on the payout's timeline. */
export async function revealPayee(site: Site, id: number, by: string): Promise<Record<string, string>> {
  const payout = await findPayout(site.db, id);
  const payee = payeeOf(site, payout);
  if (!payee)
    throw conflict(
      'no_payee',
      both('this payout goes to an address, and has no bank details', '这笔出款转往链上地址，没有银行信息'),
    );
  await recordPayoutEvent(site.db, payout, 'payee_shown', { by });
  return payee;
}
