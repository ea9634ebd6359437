import { Alert, Stack } from '@mantine/core';
import { type Phrase, t } from '../../shared/language.js';
import type { Reply } from '../api.js';
import { DataTable } from '../kit/table.js';
import { Facts, Note } from '../kit/values.js';
import { wordFor } from '../kit/words.js';

export type Report = Exclude<Reply<'POST /skus/:id/cards/import'>, { question: unknown }>;

const SKIP_REASONS: Record<Report['first_skipped'][number]['reason'], Phrase> = {
  title: ['a title', '标题'],
  header: ['a heading', '表头'],
  no_card: ['no card in it', '没有卡密'],
  total: ['a total', '合计行'],
  code_fence: ['a code fence', '代码块标记'],
  rule: ['a dividing line', '分隔线'],
};

const SHOWN_LINES = 5;

const onLine = (line: number, what: string) => t(`Line ${line}: ${what}`, `第 ${line} 行：${what}`);

function describeDuplicate({ line, same_as_line, batch_id }: Report['first_duplicates'][number]): string {
  if (same_as_line) return onLine(line, t(`the same as line ${same_as_line}`, `与第 ${same_as_line} 行相同`));
  return onLine(line, t(`already in batch ${batch_id}`, `已在批次 ${batch_id} 中`));
}

function Count({ of, examples }: { of: number; examples: string[] }) {
  return (
    <>
      {of}
      {examples.slice(0, SHOWN_LINES).map((example) => (
        <Note key={example}>{example}</Note>
      ))}
    </>
  );
}

export function ImportPreview({ report }: { report: Report }) {
  const { imported, duplicates, skipped } = report;
  const skippedLines = report.first_skipped.map(({ line, reason }) => onLine(line, wordFor(SKIP_REASONS, reason)));

  return (
    <Stack gap="sm">
      <Alert color={imported > 0 ? 'teal' : 'orange'}>
        {imported > 0
          ? t(`Cards to import: ${imported}. Nothing is saved yet.`, `将导入 ${imported} 张卡密，目前尚未保存。`)
          : t('There is no new card to import.', '没有可导入的新卡密。')}
      </Alert>
      <Facts
        rows={[
          [t('Cards found', '识别到的卡密'), report.found],
          duplicates > 0 && [
            t('Duplicates', '重复'),
            <Count of={duplicates} examples={report.first_duplicates.map(describeDuplicate)} />,
          ],
          skipped > 0 && [t('Rows skipped', '跳过的行'), <Count of={skipped} examples={skippedLines} />],
          [t('Heading on line', '表头所在行'), report.header_line],
          [t('Columns left out', '忽略的列'), report.ignored_columns.join(', ') || null],
          [
            t('Read as', '读取方式'),
            [report.format.toUpperCase(), report.encoding, report.sheet].filter(Boolean).join(' · '),
          ],
        ]}
      />
      {report.sample.length > 0 && (
        <DataTable
          rows={report.sample}
          columns={[
            {
              title: t('What the first buyers would receive', '前几位买家将收到'),
              cell: ({ line, text }) => (
                <>
                  <CardText text={text} />
                  {report.first_duplicates.some((duplicate) => duplicate.line === line) && (
                    <Note>{t('A duplicate', '重复卡密')}</Note>
                  )}
                </>
              ),
            },
            { title: t('Line', '行号'), right: true, cell: ({ line }) => line },
          ]}
        />
      )}
    </Stack>
  );
}

export const CardText = ({ text }: { text: string }) => (
  <code style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>{text}</code>
);
