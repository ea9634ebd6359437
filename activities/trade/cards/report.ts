import { z } from 'zod';
import { layoutQuestion } from './reader/question.js';
import { FILE_FORMATS, SKIP_REASONS } from './reader/row-text.js';

export const storedCards = z.object({
  batch_id: z.int().nullable().describe('Null for a preview, and when every card was a duplicate'),
  found: z.int(),
  imported: z.int().describe('For a preview, how many would be'),
  duplicates: z.int().describe('Left out, unless duplicates are allowed'),
  first_duplicates: z.array(
    z.object({ line: z.int(), same_as_line: z.int().nullable(), batch_id: z.int().nullable() }),
  ),
});

/** What the API answers to a file, and the command reads. */
export const importReport = storedCards.extend({
  preview: z.boolean(),
  format: z.enum(FILE_FORMATS),
  encoding: z.string().nullable(),
  sheet: z.string().nullable(),
  header_line: z.int().nullable(),
  ignored_columns: z.array(z.string()),
  skipped: z.int().describe('Rows that held something but no card'),
  first_skipped: z.array(z.object({ line: z.int(), reason: z.enum(SKIP_REASONS) })),
  sample: z.array(z.object({ line: z.int(), text: z.string() })).describe('The first cards, in a preview'),
});
export type ImportReport = z.output<typeof importReport>;

/** What a preview with `offer_choices` answers where the import would stop and ask. */
export const importQuestion = z.object({ question: layoutQuestion });

export const progressReport = z.object({
  stage: z.enum(['waiting', 'uploading', 'reading', 'checking', 'saving']),
  cards_read: z.int(),
});
export type ImportProgress = z.output<typeof progressReport>;
