import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { ClientBase } from 'pg';
import copyStreams from 'pg-copy-streams';
import { randomHex } from '../../platform/common/ids.js';
import { LONG_WORK } from '../../platform/db/time-limits.js';
import { readKeyCheck } from '../../platform/keys/key-check.js';
import { copyTarget, END_OF_TABLE, listTables, type Manifest } from './format.js';

/** As `writeBackup`. A file of the given name is always a whole backup. */
export async function writeBackupFile(client: ClientBase, file: string, signal?: AbortSignal): Promise<number> {
  const draft = `${file}.${randomHex(4)}.partial`;
  try {
    const output = createWriteStream(draft, { mode: 0o600, flush: true });
    await once(output, 'open');
    const rows = await writeBackup(client, output, signal).finally(() => output.destroy());
    await rename(draft, file);
    return rows;
  } finally {
    await rm(draft, { force: true });
  }
}

/** Writes the whole database as of one instant, while the site goes on trading. Returns the number of rows. */
export async function writeBackup(client: ClientBase, output: Writable, signal?: AbortSignal): Promise<number> {
  await client.query(`begin isolation level repeatable read read only; set local datestyle = 'ISO'; ${LONG_WORK}`);
  const manifest = await describe(client);
  let rows = 0;

  async function* content() {
    yield `${JSON.stringify(manifest)}\n`;
    for (const table of manifest.tables) {
      const copy = client.query(copyStreams.to(`copy ${copyTarget(table)} to stdout`));
      yield* copy;
      yield END_OF_TABLE;
      rows += copy.rowCount;
    }
  }

  await pipeline(content, createGzip(), output, { signal });
  await client.query('commit');
  return rows;
}

async function describe(client: ClientBase): Promise<Manifest> {
  const migrations = await client.query<{ name: string }>('select name from migrations order by name');
  // Sequences are read after the snapshot was taken, so each is at or past every id in it.
  const sequences = await client.query<{ name: string; value: string }>(`
    select sequencename as name, last_value::text as value from pg_sequences
    where schemaname = current_schema() and last_value is not null`);
  return {
    format: 'waystation-backup-1',
    takenAt: new Date().toISOString(),
    keyCheck: (await readKeyCheck(client))?.toString('hex') ?? '',
    migrations: migrations.rows.map((row) => row.name),
    tables: await listTables(client),
    sequences: sequences.rows,
  };
}
