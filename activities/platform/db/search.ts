import { type Expression, sql } from 'kysely';

/** Unlike `like`, a range uses a `collate "C"` index in a prepared statement, and gives `%` and `_` no meaning. */
export function startsWith(text: Expression<unknown>, prefix: Expression<unknown> | string) {
  return sql<boolean>`(${text} collate "C") between ${prefix} and ${prefix} || ${'\u{10FFFF}'}`;
}
