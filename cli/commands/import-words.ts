import type { ImportReport } from '../../activities/oversight/importing/import-shop.js';
import type { Progress } from '../../activities/oversight/importing/move.js';
import type { Language } from '../../activities/platform/common/language.js';

const PROGRESS_EVERY_MS = 2000;
const [LABEL_WIDTH, FIGURE_WIDTH] = [28, 16];

export const WORDS = {
  en: {
    untouched: 'Nothing was imported.',
    source: (name: string, currency: string) => `From Dujiao-Next (${name}). Money is in ${currency}.`,
    differs: '* The two sides differ. The notes below say why.',
    cases: ' Each is a case in the inbox.',
    audit: (rules: number) => `The audit is clean: all ${rules} rules hold.`,
    previewed: 'This was a preview. Nothing was stored.',
    imported: 'The shop is imported. Keep the old one stopped, and go on with docs/running/moving.md.',
  },
  zh: {
    untouched: '没有导入任何内容。',
    source: (name: string, currency: string) => `来源：Dujiao-Next（${name}）。金额单位为 ${currency}。`,
    differs: '* 两边不一致，原因见下方说明。',
    cases: '每一项都会成为一条待办。',
    audit: (rules: number) => `账目核对通过：${rules} 条规则全部成立。`,
    previewed: '以上仅为预览，没有保存任何内容。',
    imported: '导入完成。请保持旧店停止，并按 docs/running/moving.zh-CN.md 继续操作。',
  },
};

/** A Chinese character takes two columns. */
const widthOf = (text: string) => text.length + (text.match(/\p{Script=Han}/gu)?.length ?? 0);

/** Members and suppliers wrote some of these words, and a terminal would obey control characters in them. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, ' ');

function tableRow(label: string, before: string, after: string): string {
  const padding = ' '.repeat(Math.max(0, LABEL_WIDTH - widthOf(label)));
  return label + padding + before.padStart(FIGURE_WIDTH) + after.padStart(FIGURE_WIDTH);
}

export function describeImport(report: ImportReport, language: Language): string {
  const words = WORDS[language];
  const rows = report.totals.map(
    ({ label, before, after }) => tableRow(label[language], before, after) + (before === after ? '' : ' *'),
  );
  const notes = report.notes.map(({ why, advice, items, isCase }) =>
    [
      why[language],
      ...items.map((item) => `  - ${printable(item[language])}`),
      `  → ${advice[language]}${isCase ? words.cases : ''}`,
    ].join('\n'),
  );

  return [
    words.source(report.source, report.currency),
    [tableRow('', 'Dujiao-Next', 'Waystation'), ...rows].join('\n'),
    ...(report.totals.some(({ before, after }) => before !== after) ? [words.differs] : []),
    ...notes,
    `${words.audit(report.rulesChecked)}\n${report.isPreview ? words.previewed : words.imported}`,
  ].join('\n\n');
}

/** Names each step on stderr, and counts through a long one. */
export function progressPrinter(language: Language): (progress: Progress) => void {
  let printedAt = 0;
  return ({ step, done, total }) => {
    if (done !== undefined && performance.now() - printedAt < PROGRESS_EVERY_MS) return;
    printedAt = performance.now();
    console.error(done === undefined ? `${step[language]}...` : `  ${done} / ${total}`);
  };
}
