import type { Query } from '../api.js';

type ImportQuery = Query<'POST /skus/:id/cards/import'>;

/** All that the operator can say about an import, as the form holds it. */
export const NO_CHOICES = {
  pasted: '',
  note: '',
  unit_cost: '',
  format: '' as NonNullable<ImportQuery['format']> | '',
  encoding: '',
  sheet: '',
  columns: '',
  lines_per_card: '',
  header_line: '',
  separator: '----',
  with_headings: false,
  allow_incomplete: false,
  has_no_heading: false,
  allow_duplicates: false,
};

export type Choices = typeof NO_CHOICES;

export function queryOf({ pasted, format, has_no_heading, ...choices }: Choices): ImportQuery {
  return {
    ...choices,
    format: format || undefined,
    header: has_no_heading ? 'false' : undefined,
    with_headings: String(choices.with_headings),
    allow_incomplete: String(choices.allow_incomplete),
    allow_duplicates: String(choices.allow_duplicates),
  };
}
