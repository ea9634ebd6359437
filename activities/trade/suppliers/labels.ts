import { sql } from 'kysely';
import { closeCases, DISMISS, openCase } from '../../platform/cases/cases.js';
import { conflict } from '../../platform/common/errors.js';
import { isRecord } from '../../platform/common/json.js';
import { textIn } from '../../platform/common/language.js';
import { both, type Fact } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { disguiserFor } from './disguise.js';
import { facts } from './facts.js';
import { mapTexts, type SupplierSku } from './reader.js';
import type { Connection, Label } from './tables.js';
import { digestOf } from './texts.js';

// A supplier may put other goods under a SKU's id, such as 7 days for 30. Its label is the only sign of that.
// Callers hold the product's lock, and refresh it afterwards.

const LABEL_CASE = 'supplier_sku_changed';

const subjectOf = (sourceId: number) => `source-${sourceId}`;

type Source = Awaited<ReturnType<typeof loadSource>>;

export function labelOf(connection: Connection, sku: SupplierSku): Label {
  const disguise = disguiserFor(connection.site_url);
  return { sku_code: disguise(sku.sku_code).trim() || 'DEFAULT', spec_values: mapTexts(sku.spec_values, disguise) };
}

/** Buyers read the code only where there is no specification. */
export function isSameLabel(one: Label, other: Label): boolean {
  const [first, second] = [one, other].map(({ sku_code, spec_values }) =>
    digestOf(Object.keys(spec_values).length > 0 ? spec_values : sku_code.toLowerCase()),
  );
  return first === second;
}

/**
 * Our label follows the supplier's, unless an operator wrote it or other sources sell under it. Then the source waits
 * for an operator. Returns whether it may sell.
 */
export async function followLabel(trx: Trx, sourceId: number, theirs: Label): Promise<boolean> {
  const source = await loadSource(trx, sourceId);

  if (!source.label || isSameLabel(source.label, theirs)) await agree(trx, source, theirs, facts.label_restored());
  else if (isSameLabel(source, theirs)) await agreeToChange(trx, source, theirs, facts.label_followed());
  else if (isSameLabel(source, source.label) && !source.has_siblings && (await rename(trx, source, theirs))) {
    await agreeToChange(trx, source, theirs, facts.label_followed());
  } else {
    if (!source.new_label || !isSameLabel(source.new_label, theirs)) await hold(trx, source, source.label, theirs);
    return false;
  }
  return true;
}

/** An operator's answer to a changed label: take the supplier's, or say that ours is still true. */
export async function decideLabel(trx: Trx, sourceId: number, choice: 'follow' | 'keep', operator: string) {
  const source = await loadSource(trx, sourceId);
  const theirs = source.new_label;
  if (!theirs) {
    throw conflict(
      'label_unchanged',
      both("the supplier's SKU has no change to decide on", '该货源的规格没有待处理的变更'),
    );
  }
  if (choice === 'follow' && !(await rename(trx, source, theirs))) {
    const message = both(`another SKU is named ${theirs.sku_code}`, `已有另一个规格名为 ${theirs.sku_code}`);
    throw conflict('sku_code_taken', message);
  }

  await agreeToChange(trx, source, theirs, choice === 'follow' ? facts.label_followed() : facts.label_kept(), operator);
  await trx.updateTable('sku_sources').set({ is_listed: true }).where('id', '=', sourceId).execute();
}

/** For a source that is gone, here or at the supplier. If it returns, its label is compared afresh. */
export async function dropLabelChange(trx: Trx, sourceId: number): Promise<void> {
  await trx.updateTable('sku_sources').set({ new_label: null }).where('id', '=', sourceId).execute();
  await closeCases(trx, [LABEL_CASE], subjectOf(sourceId), facts.source_gone());
}

function loadSource(trx: Trx, sourceId: number) {
  const hasSiblings = sql<boolean>`exists (
    select from sku_sources other where other.sku_id = s.sku_id and other.id <> s.id
      and (other.is_listed or other.connection_id <> s.connection_id))`;

  return trx
    .selectFrom('sku_sources as s')
    .innerJoin('skus', 'skus.id', 's.sku_id')
    .innerJoin('products', 'products.id', 'skus.product_id')
    .innerJoin('connections', 'connections.id', 's.connection_id')
    .select(['s.id', 's.sku_id', 's.label', 's.new_label', 'product_id', 'sku_code', 'spec_values'])
    .select(['title', 'connections.name as supplier', hasSiblings.as('has_siblings')])
    .where('s.id', '=', sourceId)
    .executeTakeFirstOrThrow();
}

async function agree(trx: Trx, source: Source, label: Label, resolution: Fact, by?: string): Promise<void> {
  const agreed = { label: JSON.stringify(label), new_label: null };
  await trx.updateTable('sku_sources').set(agreed).where('id', '=', source.id).execute();
  if (source.new_label) await closeCases(trx, [LABEL_CASE], subjectOf(source.id), resolution, by);
}

async function agreeToChange(trx: Trx, source: Source, label: Label, resolution: Fact, by?: string): Promise<void> {
  await agree(trx, source, label, resolution, by);
  await trx
    .updateTable('sku_sources')
    .set({ relabeled_at: sql`clock_timestamp()` })
    .where('id', '=', source.id)
    .execute();
}

/** Returns false, and changes nothing, if the new label is only a code that another SKU has. */
async function rename(trx: Trx, source: Source, theirs: Label): Promise<boolean> {
  const namesake = await trx
    .selectFrom('skus')
    .select('id')
    .where('product_id', '=', source.product_id)
    .where('id', '<>', source.sku_id)
    .where(sql<boolean>`lower(sku_code) = lower(${theirs.sku_code})`)
    .executeTakeFirst();
  const isCodeTheLabel = Object.keys(theirs.spec_values).length === 0;
  if (namesake && isCodeTheLabel) return false;

  const takesCode = !namesake && (isCodeTheLabel || source.sku_code === source.label?.sku_code);
  await trx
    .updateTable('skus')
    .set({ spec_values: JSON.stringify(theirs.spec_values), sku_code: takesCode ? theirs.sku_code : undefined })
    .where('id', '=', source.sku_id)
    .execute();
  return true;
}

async function hold(trx: Trx, source: Source, before: Label, theirs: Label): Promise<void> {
  const { id, supplier, product_id, sku_id } = source;
  await trx
    .updateTable('sku_sources')
    .set({ new_label: JSON.stringify(theirs) })
    .where('id', '=', id)
    .execute();

  const [ours, was, now] = [source, before, theirs].map(inWords);
  const title = { en: textIn('en', source.title), zh: textIn('zh', source.title) };
  const actionOf = (choice: 'follow' | 'keep') => ({
    name: `${choice}_label` as const,
    path: `/sources/${id}/${choice}-label`,
  });

  await openCase(trx, {
    kind: LABEL_CASE,
    subject: subjectOf(id),
    reason: both(
      `${supplier} changed a SKU from "${was}" to "${now}". We sell it as ${title.en}, "${ours}", so nothing is sold from there until you decide.`,
      `${supplier} 把一个规格从“${was}”改成了“${now}”。本站以 ${title.zh}“${ours}”的名义销售，在你确认之前，已暂停该货源。`,
    ),
    details: { product_id, sku_id, source_id: id },
    // Renaming the SKU would make its label untrue of the other sources.
    actions: [...(source.has_siblings ? [] : [actionOf('follow')]), actionOf('keep'), DISMISS],
  });
}

function inWords({ sku_code, spec_values }: Label): string {
  const textsIn = (value: unknown): unknown[] => (isRecord(value) ? Object.values(value).flatMap(textsIn) : [value]);
  return [...new Set(textsIn(spec_values))].join(' / ') || sku_code;
}
