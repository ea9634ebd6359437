import { sql } from 'kysely';
import { both } from '../../platform/common/wording.js';
import { cardProblem, trimCard } from '../../trade/cards/card-text.js';
import { byId, continueIds, insertRows, type NewRow, preparedAhead } from './bulk.js';
import type { Catalog } from './catalog.js';
import { IMPORTER, type Move } from './move.js';
import type { NoteKind } from './note-words.js';
import type { Old } from './source/tables.js';

/** Holds a card that was sold with no line to show for it. It reads as sold, and a file that has it again is caught. */
const NO_LINE = 0;

/** Cards keep their ids, and so the order in which they are sold. Only one that the old shop would sell is free. */
export async function importCards(move: Move, catalog: Catalog, lineOfCard: Map<number, number>): Promise<void> {
  const { shop, trx, site, notes, now } = move;
  const oldBatches = byId(await shop.all('card_secret_batches', { withDeleted: true }));
  const batchIds = new Map<string, number>();
  const originals = new Set<string>();
  const newBatches: NewRow<'card_batches'>[] = [];
  const newCards: NewRow<'cards'>[] = [];

  function batchOf(sku_id: number, oldId: number): number {
    const known = batchIds.get(`${sku_id}:${oldId}`);
    if (known) return known;

    const [id, old] = [batchIds.size + 1, oldBatches.get(oldId)];
    batchIds.set(`${sku_id}:${oldId}`, id);
    const described = { note: old?.note ?? '', filename: old?.batch_no ?? null, created_at: old?.created_at ?? now };
    newBatches.push({ id, sku_id, created_by: IMPORTER, ...described });
    return id;
  }

  function whyVoid(card: Old<'card_secrets'>, skuId: number, text: string) {
    if (card.status !== 'available') return 'stranded_cards';
    if (catalog.retired.skuIds.has(skuId)) return 'cards_of_deleted_goods';
    return !text || cardProblem(text) ? 'damaged_cards' : undefined;
  }

  const noted = new Map<string, { kind: NoteKind; batchId: number; count: number }>();

  function note(kind: NoteKind, batchId: number): void {
    const key = `${kind}:${batchId}`;
    noted.set(key, { kind, batchId, count: (noted.get(key)?.count ?? 0) + 1 });
  }

  function cardRow(card: Old<'card_secrets'>): NewRow<'cards'> {
    const [sku_id, text] = [catalog.skuIdOf(card), trimCard(card.secret)];
    const batch_id = batchOf(sku_id, card.batch_id);
    const line_id = lineOfCard.get(card.id) ?? (card.status === 'used' ? NO_LINE : null);

    const kind = line_id === null && !card.deleted_at ? whyVoid(card, sku_id, text) : undefined;
    if (kind) note(kind, batch_id);
    const is_void = line_id === null && (card.deleted_at !== null || kind !== undefined);
    if (!is_void && card.status !== 'used' && text.includes('/uploads/')) note('cards_with_uploads', batch_id);

    const fingerprint = site.vault.fingerprint(text);
    const digest = fingerprint.toString('latin1');
    const is_duplicate = !is_void && originals.has(digest);
    if (!is_void) originals.add(digest);

    const sealed_secret = site.vault.seal(text);
    return { id: card.id, sku_id, batch_id, sealed_secret, fingerprint, is_duplicate, is_void, line_id };
  }

  const total = await shop.count('card_secrets', { withDeleted: true });
  let done = 0;

  // Counted page by page, each count would be rewritten thousands of times in one transaction, ever more slowly.
  await sql`alter table cards disable trigger count_added`.execute(trx);
  const pages = preparedAhead(
    shop.pages('card_secrets', { withDeleted: true }),
    (card) => newCards.push(cardRow(card)),
    () => ({ batches: newBatches.splice(0), cards: newCards.splice(0) }),
  );
  for await (const { batches, cards } of pages) {
    await insertRows(trx, 'card_batches', batches);
    await insertRows(trx, 'cards', cards);
    done += cards.length;
    move.advance(done, total);
  }

  await sql`
    select add_to_card_count(sku_id, count(*)) from cards where line_id is null and not is_void group by sku_id;
    alter table cards enable trigger count_added`.execute(trx);

  await continueIds(trx, 'cards');
  await continueIds(trx, 'card_batches');
  for (const { kind, batchId, count } of noted.values()) {
    notes.add(kind, {
      name: both(`Batch ${batchId}`, `批次 ${batchId}`),
      detail: both(count === 1 ? '1 card' : `${count} cards`, `${count} 张`),
    });
  }
}
