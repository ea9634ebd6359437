import { type SelectQueryBuilder, sql } from 'kysely';
import { z } from 'zod';

/** Every list takes these. Paging is by id, newest first, so a deep page costs no more than the first. */
export const pageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(200).default(50),
  before: z.coerce.number().int().positive().optional().describe("The previous page's `next_before`"),
});

export type PageQuery = z.output<typeof pageQuery>;

export interface Page<Item> {
  items: Item[];
  next_before: number | null;
}

export function pageOf<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item), next_before: z.int().nullable() });
}

/** `idColumn` is the column that the query selects as `id`, such as `orders.id`. */
export async function fetchPage<Database, Table extends keyof Database, Row extends { id: number }>(
  query: SelectQueryBuilder<Database, Table, Row>,
  idColumn: string,
  { limit, before }: PageQuery,
): Promise<Page<Row>> {
  const id = sql.ref(idColumn);
  const rest = before === undefined ? query : query.where(sql<boolean>`${id} < ${before}`);
  const rows: Row[] = await rest
    .orderBy(id, 'desc')
    .limit(limit + 1)
    .execute();

  const items = rows.slice(0, limit);
  return { items, next_before: rows.length > limit ? (items.at(-1)?.id ?? null) : null };
}
