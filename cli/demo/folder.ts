import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { z } from 'zod';
import { readIfPresent, writePrivateFile } from '../embedded/files.js';
import { stopLeftover } from '../embedded/server.js';
import { makeDataFolder } from '../servers.js';

const credential = z.object({ api_key: z.string(), api_secret: z.string() });
const goods = z.object({ product_id: z.int(), sku_id: z.int() });

const seededSite = z.object({
  auto: goods,
  manual: goods,
  /** To the next site in the chain. */
  connection_id: z.int().optional(),
  /** The buyer that scripts are given. */
  buyer: credential,
});

const record = z.object({
  port: z.int(),
  /** Missing until seeding has finished. */
  seeded: z.object({ sites: z.array(seededSite), shopper: credential }).optional(),
});

export type DemoCredential = z.output<typeof credential>;
export type Goods = z.output<typeof goods>;
export type SeededSite = z.output<typeof seededSite>;
export type DemoRecord = z.output<typeof record>;
export type Seeded = NonNullable<DemoRecord['seeded']>;

const recordFile = (dataDir: string) => join(dataDir, 'demo.json');

export function readRecord(dataDir: string): DemoRecord | undefined {
  const text = readIfPresent(recordFile(dataDir));
  return text === undefined ? undefined : record.parse(JSON.parse(text));
}

export function writeRecord(dataDir: string, value: DemoRecord): void {
  writePrivateFile(recordFile(dataDir), JSON.stringify(value, null, 2));
}

/** Marks the folder as a demo's. It must not be a real site's, since an unfinished demo is wiped. */
export function claimFolder(dataDir: string, port: number): void {
  makeDataFolder(dataDir);
  if (existsSync(recordFile(dataDir))) return;
  if (readdirSync(dataDir).some((name) => ['postgres', 'temporal', 'encryption.key'].includes(name))) {
    throw new Error(`${dataDir} holds a real site. Give the demo a --data-dir of its own.`);
  }
  writeRecord(dataDir, { port });
}

/** Throws away what an interrupted seeding left. Nobody was ever told of it. */
export async function discardSites(dataDir: string, postgresUrl: string): Promise<void> {
  await stopLeftover(join(dataDir, 'temporal', 'temporal'), 'SIGKILL');
  rmSync(join(dataDir, 'temporal'), { recursive: true, force: true });

  const client = new pg.Client(postgresUrl);
  await client.connect();
  try {
    const { rows } = await client.query<{ datname: string }>(
      "select datname from pg_database where datname ~ '^site_.$'",
    );
    for (const { datname } of rows) {
      await client.query(`drop database ${client.escapeIdentifier(datname)} with (force)`);
    }
  } finally {
    await client.end();
  }
}
