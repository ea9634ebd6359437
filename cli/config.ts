import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { describeIssues, messageOf } from '../activities/platform/common/errors.js';
import type { Config, TemporalConfig } from '../activities/platform/config.js';
import { parseRange } from '../activities/platform/http/address-rules.js';

/** The configuration as given. The command fills in what is left unset, from the data folder. */
export interface GivenConfig extends Omit<Config, 'databaseUrl' | 'encryptionKey' | 'temporal'> {
  dataDir: string;
  databaseUrl: string | undefined;
  encryptionKey: Buffer | undefined;
  temporal: Omit<TemporalConfig, 'address'> & { address: string | undefined };
}

class ConfigError extends Error {}

const wholeNumber = (min: number, max: number) =>
  z
    .string()
    .refine(
      (text) => /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max,
      `must be a whole number from ${min} to ${max}`,
    )
    .transform(Number);

const flag = z.stringbool({ error: 'must be true or false' });

const webUrl = z
  .url({ protocol: /^https?$/, error: 'must be an http or https URL' })
  .transform((url) => url.replace(/\/+$/, ''));

/** The pages, cookies and peers' signatures all take the site to be at the root of its host. */
const siteUrl = webUrl.refine(
  (url) => /^https?:\/\/[^/\\?#@]+$/i.test(url),
  'must have no path, query or user: give the shop a host of its own, such as https://shop.example.com',
);

/** A setting that `read` turns into a value, or refuses by throwing. */
const readWith = <Value>(read: (text: string) => Value, problem: string) =>
  z.string().transform((text, context) => {
    try {
      return read(text);
    } catch (error) {
      context.addIssue(`${problem} (${messageOf(error)})`);
      return z.NEVER;
    }
  });

const ranges = readWith(
  (text) => text.split(',').map((range) => parseRange(range.trim())),
  'must be addresses or ranges such as 10.0.0.0/8, separated by commas',
);

const file = readWith((path) => readFileSync(path), 'must name a readable file');

const environment = z
  .object({
    DATABASE_URL: z
      .string()
      .regex(/^postgres(ql)?:\/\//, 'must begin with postgres://')
      .optional(),
    DATABASE_POOL_SIZE: wholeNumber(4, 500).default(10),
    TEMPORAL_ADDRESS: z
      .string()
      .regex(/^[^/\s]+:\d+$/, 'must be host:port')
      .optional(),
    TEMPORAL_NAMESPACE: z.string().default('default'),
    TEMPORAL_TASK_QUEUE: z.string().default('waystation'),
    TEMPORAL_API_KEY: z.string().optional(),
    TEMPORAL_TLS: flag.optional(),
    TEMPORAL_TLS_CA_FILE: file.optional(),
    TEMPORAL_TLS_CERT_FILE: file.optional(),
    TEMPORAL_TLS_KEY_FILE: file.optional(),
    TEMPORAL_UI_URL: webUrl.optional(),
    HOST: z.string().default('127.0.0.1'),
    PORT: wholeNumber(0, 65535).default(8080),
    METRICS_HOST: z.string().default('127.0.0.1'),
    METRICS_PORT: wholeNumber(0, 65535).optional(),
    PUBLIC_URL: siteUrl.optional(),
    DATA_DIR: z.string().default('data'),
    BACKUP_DIR: z.string().optional(),
    ENCRYPTION_KEY: z
      .string()
      .regex(/^[0-9a-f]{64}$/i, 'must be 64 hexadecimal characters, as from `openssl rand -hex 32`')
      .transform((hex) => Buffer.from(hex, 'hex'))
      .optional(),
    ADMIN_TOKEN: z.string().min(24, 'must be at least 24 characters').optional(),
    CURRENCY: z
      .string()
      .regex(/^[A-Z]{3,5}$/, 'must be a currency code such as CNY or USDT')
      .default('CNY'),
    LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
    ALLOWED_NETWORKS: ranges.default([]),
    TRUSTED_PROXIES: ranges.default([]),
    RATE_LIMIT_PER_MINUTE: wholeNumber(0, 10_000_000).default(6000),
    LOW_BALANCE_REPLY: z.enum(['payment_failed', 'insufficient_balance']).default('payment_failed'),
    ALLOW_SANDBOX: flag.default(false),
  })
  .refine((env) => !env.TEMPORAL_TLS_CERT_FILE === !env.TEMPORAL_TLS_KEY_FILE, {
    error: 'TEMPORAL_TLS_CERT_FILE and TEMPORAL_TLS_KEY_FILE must be set together',
  });

export function readConfig(variables: Record<string, string | undefined>): GivenConfig {
  // Compose files pass an unset variable as an empty one.
  const result = environment.safeParse(Object.fromEntries(Object.entries(variables).filter(([, value]) => value)));
  if (!result.success) throw new ConfigError(describeIssues(result.error));
  const env = result.data;
  const dataDir = resolve(env.DATA_DIR);
  const embeddedFolder = env.DATABASE_URL ? undefined : dataDir;

  return {
    dataDir,
    embeddedFolder,
    backupFolder: env.BACKUP_DIR ? resolve(env.BACKUP_DIR) : embeddedFolder && join(embeddedFolder, 'backups'),
    databaseUrl: env.DATABASE_URL,
    databasePoolSize: env.DATABASE_POOL_SIZE,
    temporal: {
      address: env.TEMPORAL_ADDRESS,
      namespace: env.TEMPORAL_NAMESPACE,
      taskQueue: env.TEMPORAL_TASK_QUEUE,
      apiKey: env.TEMPORAL_API_KEY,
      tls: temporalTls(env),
      uiUrl: env.TEMPORAL_UI_URL,
    },
    encryptionKey: env.ENCRYPTION_KEY,
    host: env.HOST,
    port: env.PORT,
    metrics: env.METRICS_PORT === undefined ? undefined : { host: env.METRICS_HOST, port: env.METRICS_PORT },
    publicUrl: env.PUBLIC_URL ?? `http://127.0.0.1:${env.PORT}`,
    currency: env.CURRENCY,
    logLevel: env.LOG_LEVEL,
    adminToken: env.ADMIN_TOKEN,
    allowedNetworks: env.ALLOWED_NETWORKS,
    trustedProxies: env.TRUSTED_PROXIES,
    rateLimitPerMinute: env.RATE_LIMIT_PER_MINUTE,
    lowBalanceReply: env.LOW_BALANCE_REPLY,
    allowSandbox: env.ALLOW_SANDBOX,
  };
}

function temporalTls(env: z.output<typeof environment>): TemporalConfig['tls'] {
  const { TEMPORAL_TLS_CA_FILE: authority, TEMPORAL_TLS_CERT_FILE: crt, TEMPORAL_TLS_KEY_FILE: key } = env;
  if (env.TEMPORAL_TLS === false) return false;
  if (authority || crt) {
    return { serverRootCACertificate: authority, clientCertPair: crt && key ? { crt, key } : undefined };
  }
  return env.TEMPORAL_TLS ?? env.TEMPORAL_API_KEY !== undefined;
}
