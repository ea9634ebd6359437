import type { ImportProgress, ImportReport } from '../../activities/trade/cards/report.js';

export const count = (number: number) => number.toLocaleString('en-US');

export const STAGES: Record<ImportProgress['stage'], (cards: string) => string> = {
  waiting: () => 'Waiting for other imports to end',
  uploading: () => 'Uploading',
  reading: (cards) => `Read ${cards} cards`,
  checking: (cards) => `Checking ${cards} cards for duplicates`,
  saving: () => 'Saving',
};

const SKIPS: Record<ImportReport['first_skipped'][number]['reason'], string> = {
  title: 'above the header',
  header: 'the header again',
  no_card: "nothing in the cards' column",
  total: 'a total',
  code_fence: 'a Markdown fence',
  rule: 'a dividing line',
};

export function describeReport(report: ImportReport, allowsDuplicates: boolean): string {
  const readAs = [report.format.toUpperCase(), report.encoding, report.sheet && `sheet "${report.sheet}"`];
  const header = report.header_line ? `header on line ${report.header_line}` : 'no header';
  const skipped = report.first_skipped.map(({ line, reason }) => onLine(line, SKIPS[reason]));
  const duplicates = report.first_duplicates.map(({ line, same_as_line, batch_id }) =>
    onLine(line, batch_id ? `in batch ${batch_id}` : `same as line ${same_as_line}`),
  );

  return [
    `Read as ${readAs.filter(Boolean).join(', ')}, ${header}.`,
    ...(report.ignored_columns.length > 0 ? [`Columns not imported: ${JSON.stringify(report.ignored_columns)}`] : []),
    ...report.sample.map(({ line, text }) => onLine(line, text)),
    ...section('Rows passed over', report.skipped, skipped),
    ...section(allowsDuplicates ? 'Duplicates allowed' : 'Duplicates left out', report.duplicates, duplicates),
    conclusionOf(report),
  ].join('\n');
}

const onLine = (line: number, text: string) => `  line ${line}: ${text}`;

function section(title: string, total: number, firstLines: string[]): string[] {
  if (total === 0) return [];
  return [`${title}: ${count(total)}`, ...firstLines, ...(total > firstLines.length ? ['  ...'] : [])];
}

function conclusionOf({ imported, found, preview, batch_id }: ImportReport): string {
  const cards = `${count(imported)} of ${count(found)} cards`;
  if (preview) return `Would import ${cards}. Nothing was stored.`;
  return batch_id ? `Imported ${cards} as batch ${batch_id}.` : `Imported ${cards}.`;
}
