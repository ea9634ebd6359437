import { existsSync, readFileSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import iconv from 'iconv-lite';
import { LineCounter, parseDocument } from 'yaml';
import { messageOf } from '../../../platform/common/errors.js';
import { isRecord } from '../../../platform/common/json.js';
import { cannotImport } from '../refusal.js';

export interface ShopLocation {
  folder: string;
  /** In place of the config's database: a PostgreSQL URL or DSN, or the path of a SQLite file. */
  database?: string;
  /** Dujiao-Next lets variables such as APP_SECRET_KEY override its config, and so do we. */
  env?: Record<string, string | undefined>;
}

export interface ShopConfig {
  folder: string;
  secretKey: string;
  database: { driver: 'sqlite'; file: string } | { driver: 'postgres'; dsn: string };
  email: Record<string, unknown>;
}

const CONFIG_NAMES = ['config.yml', 'config.yaml'];
const DEFAULT_SQLITE_FILE = './db/dujiao.db';
const POSTGRES_DSN = /^postgres(ql)?:\/\/|(^|\s)(host|dbname)\s*=/i;

export function readShopConfig({ folder: given, database, env = {} }: ShopLocation): ShopConfig {
  const folder = resolve(given);
  const config = sectionOf(parseYaml(readConfigText(folder)));
  const setting = (section: string, key: string) => {
    const value = env[`${section}_${key}`.toUpperCase()] || sectionOf(config[section])[key];
    return typeof value === 'string' ? value : '';
  };

  return {
    folder,
    secretKey: setting('app', 'secret_key'),
    database: database
      ? givenDatabase(database)
      : configuredDatabase(folder, setting('database', 'driver'), setting('database', 'dsn').trim()),
    email: sectionOf(config.email),
  };
}

function readConfigText(folder: string): string {
  const file = CONFIG_NAMES.map((name) => join(folder, name)).find(existsSync);
  if (!file) {
    throw cannotImport(
      'no_config',
      `There is no config.yml in ${folder}. Name the folder that holds the shop's config.yml and uploads.`,
      `${folder} 中没有 config.yml。请指定存放旧店 config.yml 和 uploads 的文件夹。`,
    );
  }

  try {
    const bytes = readFileSync(file);
    // UTF-16 spells every ASCII character with a zero byte, and Windows' editors save it.
    return iconv.decode(bytes, bytes.includes(0) ? 'utf16' : 'utf8');
  } catch (error) {
    const reason = messageOf(error);
    throw cannotImport('bad_config', `${file} cannot be read (${reason}).`, `无法读取 ${file}（${reason}）。`);
  }
}

/** Every value stays text, or a key of digits would be rounded. A fault is told by its line, which may hold a secret. */
function parseYaml(text: string): unknown {
  const lineCounter = new LineCounter();
  // Text pasted from a web page has no-break spaces, after which a key would silently be no key.
  const plain = text.replace(/\r\n?/g, '\n').replace(/^[^\S\n]*\w+:[^\S\n]?/gm, (key) => key.replaceAll('\u00a0', ' '));
  const document = parseDocument(plain, { schema: 'failsafe', lineCounter, merge: true });
  const [fault] = document.errors;
  if (fault) {
    const { line } = lineCounter.linePos(fault.pos[0]);
    throw cannotImport(
      'bad_config',
      `config.yml is not valid YAML at line ${line} (${fault.code}).`,
      `config.yml 第 ${line} 行不是有效的 YAML（${fault.code}）。`,
    );
  }

  const config: unknown = document.toJS();
  if (isRecord(config)) return config;
  throw cannotImport('bad_config', 'config.yml holds no settings.', 'config.yml 中没有任何配置。');
}

function sectionOf(value: unknown): Record<string, unknown> {
  const entries = isRecord(value) ? Object.entries(value) : [];
  return Object.fromEntries(entries.map(([key, each]) => [key.toLowerCase(), each]));
}

function givenDatabase(text: string): ShopConfig['database'] {
  if (POSTGRES_DSN.test(text)) return { driver: 'postgres', dsn: text };
  if (!/^(?!sqlite3?:|file:)\w+:\/\//i.test(text)) return { driver: 'sqlite', file: resolve(sqlitePathOf(text)) };

  throw cannotImport(
    'bad_config',
    '--from-database must be a postgres:// URL, or the path of a SQLite file.',
    '--from-database 必须是 postgres:// 开头的地址，或 SQLite 文件的路径。',
  );
}

function configuredDatabase(folder: string, driver: string, dsn: string): ShopConfig['database'] {
  const name = driver.trim().toLowerCase() || 'sqlite';
  if (/^postgres(ql)?$/.test(name) && dsn) return { driver: 'postgres', dsn };
  if (!/^sqlite3?$/.test(name)) {
    throw cannotImport(
      'bad_config',
      `config.yml: database.driver is "${driver}". It must be sqlite, or postgres with a database.dsn.`,
      `config.yml：database.driver 是“${driver}”。它必须是 sqlite，或者是 postgres 并填有 database.dsn。`,
    );
  }

  const path = sqlitePathOf(dsn || DEFAULT_SQLITE_FILE);
  // A shop that ran in a container names a path that only the container has.
  const inFolder = join(folder, 'db', basename(path));
  const isMoved = isAbsolute(path) && !existsSync(path) && existsSync(inFolder);
  return { driver: 'sqlite', file: isMoved ? inFolder : resolve(folder, path) };
}

const sqlitePathOf = (dsn: string) => dsn.replace(/^(sqlite3?|file):(\/\/)?/i, '').replace(/\?.*$/, '');
