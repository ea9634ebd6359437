import { type ColumnType, Kysely, PostgresDialect, type PostgresPoolClient, sql, type Transaction } from 'kysely';
import pg from 'pg';
import type { Logger } from 'pino';
import type { Config } from '../config.js';
import type { Tables } from './schema.js';
import { LONG_WORK, TIME_LIMITS } from './time-limits.js';

export type Db = Kysely<Tables>;
export type Trx = Transaction<Tables>;

/** A `jsonb` column. It is written as JSON text, because the driver would send an array as a PostgreSQL array. */
export type Json<Value> = ColumnType<Value, string, string>;
export type JsonOrNull<Value> = ColumnType<Value | null, string | null | undefined, string | null>;
export type JsonWithDefault<Value> = ColumnType<Value, string | undefined, string>;

const MAX_PREPARED_STATEMENTS = 1000;
const DEADLOCK = '40P01';
const FOREIGN_KEY_VIOLATION = '23503';
const UNIQUE_VIOLATION = '23505';

/** The server is shutting down, has crashed or is starting up; or the socket says as much. */
const OUTAGE_CODES = ['57P01', '57P02', '57P03', 'ECONNREFUSED', 'ECONNRESET', 'EPIPE'];

export function createPool(config: Pick<Config, 'databaseUrl' | 'databasePoolSize'>, log: Logger): pg.Pool {
  // Ids and counts fit a JavaScript number. `numeric` stays text, so money is never a float.
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);

  const pool = new pg.Pool({
    connectionString: config.databaseUrl,
    max: config.databasePoolSize,
    connectionTimeoutMillis: 20_000,
    idleTimeoutMillis: 300_000,
    keepAlive: true,
    types,
    onConnect: (client) => client.query(TIME_LIMITS),
  });

  // A broken connection fails its query. With no listener it would also end the process.
  pool.on('connect', (client) => client.on('error', () => undefined));
  pool.on('error', (error) => log.warn({ reason: error.message }, 'lost an idle database connection'));
  return pool;
}

export function openDatabase(pool: pg.Pool): Db {
  const names = new Map<string, string>();

  // Naming a statement lets each connection parse and plan it once.
  function nameOf(text: string, values: unknown[]): string | undefined {
    const isWorthNaming = values.length > 0 && values.length <= 40 && names.size < MAX_PREPARED_STATEMENTS;
    if (isWorthNaming && !names.has(text)) names.set(text, `s${names.size}`);
    return names.get(text);
  }

  async function connect(): Promise<PostgresPoolClient> {
    const client = await pool.connect();
    const query = (text: string, values: unknown[]) => client.query({ name: nameOf(text, values), text, values });

    // Kysely's other form of `query` is for cursors, which this dialect is not given.
    return { query: query as unknown as PostgresPoolClient['query'], release: () => client.release() };
  }

  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) });
}

/** Runs `work` in a transaction, again if it loses a deadlock. So `work` must touch nothing but the database. */
export async function inTransaction<Result>(db: Db, work: (trx: Trx) => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await db.transaction().execute(work);
    } catch (error) {
      if (attempt === 3 || sqlStateOf(error) !== DEADLOCK) throw error;
    }
  }
}

/** As `inTransaction`, for work that grows with the data and so may outlast the usual time limits. */
export function inLongTransaction<Result>(db: Db, work: (trx: Trx) => Promise<Result>): Promise<Result> {
  return inTransaction(db, async (trx) => {
    await sql.raw(LONG_WORK).execute(trx);
    return work(trx);
  });
}

export function sqlStateOf(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** Whether the error, or its cause, says that the server is not there just now. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if ('code' in error && OUTAGE_CODES.includes(String(error.code))) return true;
  // The driver gives a connection that closes under it no code.
  return error.message.startsWith('Connection terminated') || isOutage(error.cause);
}

export function isUniqueViolation(error: unknown): boolean {
  return sqlStateOf(error) === UNIQUE_VIOLATION;
}

export function isForeignKeyViolation(error: unknown): boolean {
  return sqlStateOf(error) === FOREIGN_KEY_VIOLATION;
}
