import { z } from 'zod';
import { Refusal } from '../../../platform/common/errors.js';
import { excerpt } from '../../../platform/common/json.js';
import type { Wording } from '../../../platform/common/wording.js';
import { type Cell, onLine } from './rows.js';

const ROWS_SHOWN = 3;

export const linesPerCard = z.union([z.literal('block'), z.coerce.number().int().min(1).max(50)]);

export const layoutQuestion = z.object({
  about: z
    .enum(['columns', 'heading', 'blocks'])
    .describe('Which columns make a card; whether a line is a heading; whether several lines make a card'),
  line: z.int(),
  headings: z.array(z.string()).describe('Of the columns, where they have any'),
  examples: z.array(z.array(z.string())).describe("The first rows' cells, or the first blocks' lines"),
  suggested: z
    .object({
      columns: z.array(z.int()).optional(),
      header_line: z.int().optional(),
      lines_per_card: z.union([z.literal('block'), z.int()]).optional(),
    })
    .describe('The likeliest answer'),
});

type Asked = z.output<typeof layoutQuestion>;

/** Stops an import whose layout only the operator can settle. The message says how to answer. */
export class LayoutQuestion extends Refusal {
  readonly asked: Asked;

  constructor(asked: Omit<Asked, 'headings' | 'examples'> & { headings?: Cell[]; examples: Cell[][] }, doubt: Wording) {
    super(400, 'unreadable_file', onLine(asked.line, doubt));
    const shown = (cells: Cell[]) => cells.map((cell) => (typeof cell === 'string' ? excerpt(cell) : '?'));
    this.asked = {
      ...asked,
      headings: shown(asked.headings ?? []),
      examples: asked.examples.slice(0, ROWS_SHOWN).map(shown),
    };
  }
}
