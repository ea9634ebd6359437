import pg from 'pg';
import { z } from 'zod';

// A backup is gzipped text: a manifest on one line, then each table's rows in PostgreSQL's COPY format and END_OF_TABLE.
export const END_OF_TABLE = '\\.\n';

export const manifestSchema = z.object({
  format: z.literal('waystation-backup-1'),
  takenAt: z.iso.datetime(),
  /** Hex of a sealed value, by which to recognise the key. The key itself is not in a backup. */
  keyCheck: z.string(),
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export type Manifest = z.output<typeof manifestSchema>;
export type Table = Manifest['tables'][number];

export async function listTables(client: pg.ClientBase): Promise<Table[]> {
  const { rows } = await client.query<Table>(`
    select relname as name, array_agg(attname::text order by attnum) as columns
    from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = to_regnamespace(quote_ident(current_schema())) and relkind = 'r'
      and attnum > 0 and not attisdropped and attgenerated = ''
    group by relname order by relname`);
  return rows;
}

export function copyTarget({ name, columns }: Table): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(', ')})`;
}
