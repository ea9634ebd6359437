import { sql } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { Trx } from '../../platform/db/database.js';
import { lockName } from '../../platform/db/locks.js';
import { LONG_WORK } from '../../platform/db/time-limits.js';
import type { Site } from '../../platform/site.js';
import type { CardLine } from './reader/index.js';
import type { ImportProgress } from './report.js';

/** Encrypting this many takes a few milliseconds, which is how long other requests may have to wait. */
const CARDS_PER_STATEMENT = 500;
const DUPLICATES_LISTED = 20;

export interface NewBatch {
  sku_id: number;
  created_by: string;
  note?: string;
  filename?: string;
  unit_cost?: Money;
  allow_duplicates?: boolean;
  preview?: boolean;
}

export interface ImportWatch {
  progress?: ImportProgress;
  /** Aborts when the caller has gone, and so could not learn that the cards were stored. */
  signal?: AbortSignal;
}

export interface Duplicate {
  line: number;
  /** The earlier line of this import with the same card. */
  same_as_line: number | null;
  /** The batch that already has the card. */
  batch_id: number | null;
}

type Chunks = Iterable<CardLine[]> | AsyncIterable<CardLine[]>;

/**
 * Stores all of the cards or none. They are gathered in a temporary table first, so that imports hold each other up
 * only for the last step, and sales not at all.
 */
export function storeCards(site: Site, batch: NewBatch, chunks: Chunks, watch: ImportWatch = {}) {
  const { progress = { stage: 'reading', cards_read: 0 }, signal } = watch;

  // The cards can be read only once, so this must not be retried as `inTransaction` would.
  return site.db.transaction().execute(async (trx) => {
    progress.stage = 'reading';
    await sql`
      ${sql.raw(LONG_WORK)};
      set local jit = off;
      create temporary table staged (position int, line int, sealed_secret bytea, fingerprint bytea) on commit drop
    `.execute(trx);

    for await (const cards of regroup(chunks)) {
      signal?.throwIfAborted();
      const sealed = cards.map(({ text }) => (batch.preview ? null : site.vault.seal(text)));
      await sql`
        insert into staged
        select ${progress.cards_read}::int + nth, line, sealed_secret, fingerprint from unnest(
          ${cards.map(({ line }) => line)}::int[],
          ${sealed}::bytea[],
          ${cards.map(({ text }) => site.vault.fingerprint(text))}::bytea[]
        ) with ordinality as given (line, sealed_secret, fingerprint, nth)
      `.execute(trx);
      progress.cards_read += cards.length;
    }

    progress.stage = 'checking';
    if (!batch.preview) await lockName(trx, 'card-import');
    const duplicates = await findDuplicates(trx);
    const imported = progress.cards_read - (batch.allow_duplicates ? 0 : duplicates.count);

    progress.stage = 'saving';
    const batchId = batch.preview || imported === 0 ? null : await saveStaged(trx, batch);
    signal?.throwIfAborted();

    return {
      batch_id: batchId,
      found: progress.cards_read,
      imported,
      duplicates: duplicates.count,
      first_duplicates: duplicates.first,
    };
  });
}

async function* regroup(chunks: Chunks): AsyncIterable<CardLine[]> {
  let group: CardLine[] = [];
  let characters = 0;
  for await (const chunk of chunks) {
    for (const card of chunk) {
      group.push(card);
      characters += card.text.length;
      if (group.length < CARDS_PER_STATEMENT && characters < 256 * 1024) continue;
      yield group;
      [group, characters] = [[], 0];
    }
  }
  if (group.length > 0) yield group;
}

/** A card is known if any SKU has it in stock or an order ever got it. One that was voided unsold may come back. */
async function findDuplicates(trx: Trx): Promise<{ count: number; first: Duplicate[] }> {
  await sql`
    create temporary table repeats on commit drop as
    select position, line, same_as_line, batch_id from (
      select position, line, fingerprint,
        case when row_number() over copies > 1 then first_value(line) over copies end as same_as_line
      from staged window copies as (partition by fingerprint order by position)
    ) given
    left join lateral (
      select batch_id from cards where fingerprint = given.fingerprint and not is_duplicate and not is_void
      union all
      select batch_id from cards
      where fingerprint = given.fingerprint and (is_duplicate or is_void) and (line_id is not null or not is_void)
      limit 1
    ) known on true
    where same_as_line is not null or batch_id is not null;

    analyze repeats (position), staged (position)
  `.execute(trx);

  const counted = await sql<{ count: number }>`select count(*) from repeats`.execute(trx);
  const listed = await sql<Duplicate>`
    select line, same_as_line, batch_id from repeats order by position limit ${sql.lit(DUPLICATES_LISTED)}
  `.execute(trx);
  return { count: counted.rows[0]?.count ?? 0, first: listed.rows };
}

/** Ids follow the file's order, which is the order in which cards are sold. */
async function saveStaged(trx: Trx, batch: NewBatch): Promise<number> {
  const { sku_id, created_by, note, filename, unit_cost, allow_duplicates = false } = batch;
  const { id } = await trx
    .insertInto('card_batches')
    .values({ sku_id, created_by, note, filename, unit_cost })
    .returning('id')
    .executeTakeFirstOrThrow();

  await sql`
    insert into cards (sku_id, batch_id, sealed_secret, fingerprint, is_duplicate)
    select ${sku_id}::bigint, ${id}::bigint, sealed_secret, fingerprint, repeats.position is not null
    from staged left join repeats using (position)
    where repeats.position is null or ${allow_duplicates}::boolean
    order by position
  `.execute(trx);
  return id;
}
