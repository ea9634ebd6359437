import pg from 'pg';
import { messageOf } from '../../../platform/common/errors.js';
import { cannotImport } from '../refusal.js';
import type { Cell, SourceDatabase } from './database.js';

const CONNECT_TIMEOUT_MS = 10_000;
const KEYWORD = /(\w+)\s*=\s*(?:'((?:\\.|[^'\\])*)'|(\S*))/g;

/** Reads one snapshot, in a transaction that the server will not let write. */
export async function openPostgres(dsn: string): Promise<SourceDatabase> {
  const client = clientFor(dsn);
  const name = `PostgreSQL, ${client.host}:${client.port}/${client.database}`;
  // A connection that breaks fails its next query. With no listener it would end the process.
  client.on('error', () => undefined);

  function refuse(error: unknown): never {
    throw cannotImport(
      'bad_database',
      `The old shop's database (${name}) cannot be read: ${messageOf(error)}. --from-database can name another.`,
      `无法读取旧店的数据库（${name}）：${messageOf(error)}。可用 --from-database 另行指定。`,
    );
  }

  async function select(expressions: string[], rest: string): Promise<Cell[][]> {
    return (await client.query({ text: `select ${expressions} ${rest}`, rowMode: 'array' }).catch(refuse)).rows;
  }

  // Sequences are outside every snapshot, so they show what has been added since.
  const stamp = async () => (await select(['sum(last_value)'], 'from pg_sequences'))[0]?.[0];

  await client.connect().catch(refuse);
  const before = await client
    .query(`set timezone = 'UTC'; set datestyle = 'ISO'; set jit = off; set idle_in_transaction_session_timeout = 0;
      begin isolation level repeatable read read only`)
    .then(stamp)
    .catch((error) => client.end().then(() => refuse(error)));

  return {
    name,
    select,
    async columnsOf(table) {
      const where = `attrelid = to_regclass('${table}') and attnum > 0 and not attisdropped`;
      return (await select(['attname'], `from pg_attribute where ${where}`)).map(([column]) => String(column));
    },
    expectLookups() {},
    async sequenceOf(table) {
      const names = `coalesce(pg_get_serial_sequence('${table}', 'id'), to_regclass('${table}_id_seq')::text)`;
      const sequence = (await select([names], ''))[0]?.[0];
      return sequence ? Number((await select(['last_value'], `from ${sequence}`))[0]?.[0]) : 0;
    },
    hasChanged: async () => (await stamp()) !== before,
    close: () => client.end(),
  };
}

function clientFor(dsn: string): pg.Client {
  try {
    return new pg.Client({
      connectionString: urlOf(dsn),
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      types: { getTypeParser: () => (text: string) => text },
    });
  } catch {
    throw cannotImport(
      'bad_config',
      "The old shop's database is named neither by a postgres:// URL nor by host=… dbname=…, or its certificate file is missing.",
      '旧店数据库的地址既不是 postgres:// 形式，也不是 host=… dbname=… 形式，或者其证书文件不存在。',
    );
  }
}

/** The driver takes only a URL, and Dujiao-Next also takes `host=… dbname=…`. */
export function urlOf(dsn: string): string {
  const isUrl = /^postgres(ql)?:\/\//i.test(dsn);
  const url = new URL(isUrl ? dsn : 'postgres://localhost');
  const options = url.searchParams;

  for (const [, key = '', quoted, bare = ''] of isUrl ? [] : dsn.matchAll(KEYWORD)) {
    const value = (quoted ?? bare).replace(/\\(.)/g, '$1');
    if (key === 'dbname') url.pathname = encodeURI(value);
    else options.set(key, value);
  }

  if (options.has('search_path')) options.set('options', `-c search_path=${options.get('search_path')}`);
  // The driver cannot fall back from TLS, as these two modes do.
  if (['allow', 'prefer'].includes(options.get('sslmode') ?? '')) options.delete('sslmode');
  options.set('uselibpqcompat', 'true');
  return url.href;
}
