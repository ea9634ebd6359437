/** A value as either kind of database gives it. JSON and times are text. */
export type Cell = string | number | null;

/** One unchanging view of the old shop's database. */
export interface SourceDatabase {
  /** For the report. It holds no password. */
  name: string;
  /** Empty if there is no such table. */
  columnsOf(table: string): Promise<string[]>;
  /** `select ...expressions ...rest`, in SQL that both kinds understand. */
  select(expressions: string[], rest: string): Promise<Cell[][]>;
  /** Says that rows will be looked up by this column. */
  expectLookups(table: string, column: string): void;
  /** The highest id that the table ever gave out, or 0 if it keeps no count. */
  sequenceOf(table: string): Promise<number>;
  /** Whether the shop has written to it since it was opened. */
  hasChanged(): Promise<boolean>;
  close(): Promise<void>;
}
