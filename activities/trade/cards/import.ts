import pLimit from 'p-limit';
import { badRequest, conflict, notFound, orNotFound } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Site } from '../../platform/site.js';
import { cardProblem, trimCard } from './card-text.js';
import { type CardLine, openCardFile, type ReadOptions } from './reader/index.js';
import { LayoutQuestion } from './reader/question.js';
import type { ImportProgress } from './report.js';
import { type NewBatch, storeCards } from './store.js';

const SAMPLE_SIZE = 10;

/** A file takes memory and a database connection, so few run at once. Short lists do not queue behind them. */
class Imports {
  readonly files = pLimit(2);
  readonly lists = pLimit(1);
  readonly progress = new Map<string, ImportProgress>();
}

const importsBySite = new WeakMap<Site, Imports>();

function importsOf(site: Site): Imports {
  const imports = importsBySite.get(site) ?? new Imports();
  importsBySite.set(site, imports);
  return imports;
}

async function requireCardSku(site: Site, skuId: number): Promise<void> {
  const { supply } = await site.db
    .selectFrom('skus')
    .select('supply')
    .where('id', '=', skuId)
    .executeTakeFirstOrThrow(orNotFound('The SKU'));
  if (supply !== 'cards') {
    throw conflict(
      'not_a_card_sku',
      both(`SKU ${skuId} does not sell cards: its supply is "${supply}"`, '该规格的发货方式不是卡密，不能导入卡密'),
    );
  }
}

/** Every entry is a card: nothing is taken for a header. Blank ones are passed over. */
export async function addCards(site: Site, batch: NewBatch, texts: string[]) {
  const cards = texts.map((text, index) => ({ line: index + 1, text: trimCard(text) })).filter(({ text }) => text);
  for (const { line, text } of cards) {
    const problem = cardProblem(text);
    if (problem) throw badRequest(both(`card ${line} ${problem.en}`, `第 ${line} 张卡密${problem.zh}`));
  }
  if (cards.length === 0) throw badRequest(both('cards: every entry is blank', '卡密全是空白'));

  await requireCardSku(site, batch.sku_id);
  return importsOf(site).lists(() => storeCards(site, batch, [cards]));
}

export interface Upload extends ReadOptions {
  /** Called when the import's turn has come. The file stays in memory, so that no card touches the disk unencrypted. */
  receive(): Promise<Buffer>;
  progressKey?: string;
  /** Answers with a question about the layout, where it would be a refusal. */
  offersChoices?: boolean;
  signal: AbortSignal;
}

export async function importCardFile(site: Site, batch: NewBatch, upload: Upload) {
  await requireCardSku(site, batch.sku_id);

  const imports = importsOf(site);
  const progress: ImportProgress = { stage: 'waiting', cards_read: 0 };
  if (upload.progressKey) imports.progress.set(upload.progressKey, progress);

  try {
    return await imports.files(() => readAndStore(site, batch, upload, progress));
  } catch (error) {
    if (upload.offersChoices && error instanceof LayoutQuestion) return { question: error.asked };
    throw error;
  } finally {
    if (upload.progressKey) imports.progress.delete(upload.progressKey);
  }
}

async function readAndStore(site: Site, batch: NewBatch, upload: Upload, progress: ImportProgress) {
  upload.signal.throwIfAborted();
  progress.stage = 'uploading';
  const bytes = await upload.receive();
  progress.stage = 'reading';
  const file = await openCardFile(bytes, upload);

  const sample: CardLine[] = [];
  async function* sampled() {
    for await (const chunk of file.cards) {
      if (batch.preview) sample.push(...chunk.slice(0, SAMPLE_SIZE - sample.length));
      yield chunk;
    }
  }

  return {
    ...(await storeCards(site, batch, sampled(), { progress, signal: upload.signal })),
    preview: batch.preview ?? false,
    format: file.format,
    encoding: file.encoding,
    sheet: file.sheet,
    header_line: file.headerLine,
    ignored_columns: file.ignoredColumns,
    skipped: file.skipped.count,
    first_skipped: file.skipped.first,
    sample,
  };
}

export function importProgress(site: Site, key: string): ImportProgress {
  const progress = importsOf(site).progress.get(key);
  if (!progress) throw notFound('A running import with this key');
  return progress;
}
