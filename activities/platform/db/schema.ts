import type { Generated } from 'kysely';

/** Each subject adds its own tables with `declare module`. A test compares them with the migrated database. */
export interface Tables {
  migrations: { name: string; applied_at: Generated<Date> };
}
