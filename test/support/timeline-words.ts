import { sql } from 'kysely';
import { ACCOUNTS, KINDS, OUTCOMES } from '../../web/console/orders/moment-words.js';

const GLOSSARIES = { kind: KINDS, outcome: OUTCOMES, account: ACCOUNTS };

/** The codes in a site's order timelines that the console has no words for. */
export async function unwordedMoments(db) {
  const { rows } = await sql`
    select 'kind' as part, kind as code from order_events
    union select 'outcome', outcome from order_events
    union select 'outcome', reason from ledger_transfers where order_id is not null
    union select 'account', split_part(account, ':', 1) from ledger_entries`.execute(db);

  return rows
    .filter(({ part, code }) => !Object.hasOwn(GLOSSARIES[part], code))
    .map(({ part, code }) => `${part} ${code}`);
}
