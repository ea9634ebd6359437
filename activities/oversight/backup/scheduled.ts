import { hash } from 'node:crypto';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { PoolClient } from 'pg';
import { z } from 'zod';
import { closeCases, DISMISS, openCase } from '../../platform/cases/cases.js';
import { freeMegabytes } from '../../platform/common/disk.js';
import { conflict, messageOf } from '../../platform/common/errors.js';
import { both, defineFacts } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { readKeyCheck } from '../../platform/keys/key-check.js';
import { tellWorkflow } from '../../platform/outbox/outbox.js';
import { refreshSchedules } from '../../platform/outbox/schedules.js';
import { readSettings, writeSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { writeBackupFile } from './write.js';

/** A backup must never be what fills the database's disk. */
const SPARE_MEGABYTES = 200;

export const backupSettings = {
  name: 'backups',
  schema: z.strictObject({
    interval_hours: z.int().min(0).max(720).default(24).describe('Zero turns the schedule off'),
    keep: z.int().min(1).max(1000).default(7).describe('Older ones are deleted once a new one is whole'),
  }),
};

type BackupSettings = z.output<typeof backupSettings.schema>;

const facts = defineFacts('backups', { written: () => ['A backup was written', '备份已成功'] });

export async function saveBackupSettings(site: Site, settings: BackupSettings): Promise<BackupSettings> {
  await writeSettings(site, backupSettings, settings);
  await refreshSchedules(site.db);
  return settings;
}

export async function requestBackup({ config, db }: Site): Promise<void> {
  if (!config.backupFolder) {
    throw conflict(
      'no_backup_folder',
      both('set BACKUP_DIR, and start the site again', '请设置 BACKUP_DIR 并重启站点'),
    );
  }
  await tellWorkflow(db, { workflow: 'backup', key: 'now' });
}

/**
 * A site touches only files that are named after its host and its database. So one that was started empty by mistake,
 * or shares the folder, cannot push real backups out.
 */
async function prefixOf({ config, pool }: Site): Promise<string> {
  const host = new URL(config.publicUrl).host.replace(/[^\w.-]/g, '_');
  return `${host}-${hash('sha256', (await readKeyCheck(pool)) ?? '').slice(0, 6)}-`;
}

async function ownFiles(site: Site, folder: string, ending: RegExp) {
  const prefix = await prefixOf(site);
  const names = await readdir(folder).catch(() => []);
  const own = names.filter((name) => name.startsWith(prefix) && ending.test(name.slice(prefix.length)));

  // Another backup may be deleting one.
  const files = own.map(async (name) => {
    const file = await stat(join(folder, name)).catch(() => undefined);
    return file ? { name, bytes: file.size, written_at: file.mtime } : [];
  });
  return (await Promise.all(files)).flat().sort((a, b) => b.name.localeCompare(a.name));
}

/** Newest first. */
export async function listBackups(site: Site) {
  const folder = site.config.backupFolder;
  return folder ? ownFiles(site, folder, /^\d{8}T\d{6}Z\.backup$/) : [];
}

/** Writes a backup to the site's folder and returns its name. A failure is a case, until one succeeds. */
export async function backUp(site: Site, stop?: AbortSignal): Promise<{ name: string } | { problem: string }> {
  const client = await site.pool.connect();
  try {
    // Backups take turns, until this connection closes.
    await client.query("set lock_timeout = 0; set statement_timeout = 0; select pg_advisory_lock(hashtext('backups'))");
    const name = await writeAndPrune(site, client, stop);
    await closeCases(site.db, ['backup_failed'], 'scheduled', facts.written());
    return { name };
  } catch (error) {
    // The worker is stopping, and the next one will write it.
    if (stop?.aborted) throw error;

    const problem = messageOf(error);
    await inTransaction(site.db, (trx) =>
      openCase(trx, {
        kind: 'backup_failed',
        subject: 'scheduled',
        reason: both(
          `The backup failed, and the earlier ones are kept: ${problem}`,
          `备份失败，之前的备份仍保留：${problem}`,
        ),
        actions: [{ name: 'back_up', path: '/backups' }, DISMISS],
      }),
    );
    return { problem };
  } finally {
    client.release(true);
  }
}

async function writeAndPrune(site: Site, client: PoolClient, stop?: AbortSignal): Promise<string> {
  const folder = site.config.backupFolder;
  if (!folder) throw new Error('this worker has no BACKUP_DIR');
  await mkdir(folder, { recursive: true, mode: 0o700 });

  for (const draft of await ownFiles(site, folder, /^\d{8}T\d{6}Z\.backup\.\w+\.partial$/)) {
    await rm(join(folder, draft.name), { force: true });
  }

  const needed = SPARE_MEGABYTES + Math.ceil((await likelyBytes(site, client)) / 2 ** 20);
  const free = (await freeMegabytes(folder)) ?? needed;
  if (free < needed) throw new Error(`${folder} has ${free} MB free, and needs ${needed}`);

  const name = `${await prefixOf(site)}${site
    .now()
    .toISOString()
    .replace(/[-:]|\.\d+/g, '')}.backup`;
  await writeBackupFile(client, join(folder, name), stop);

  // The new one is kept even if a clock that was set back has given it an older name.
  const { keep } = await readSettings(site, backupSettings);
  const earlier = (await listBackups(site)).filter((file) => file.name !== name);
  for (const old of earlier.slice(keep - 1)) await rm(join(folder, old.name), { force: true });
  return name;
}

/** Half as much again as the last backup. The first is taken to be half of the database, much of which is indexes. */
async function likelyBytes(site: Site, client: PoolClient): Promise<number> {
  const [last] = await listBackups(site);
  if (last) return 1.5 * last.bytes;

  const { rows } = await client.query<{ bytes: number }>('select pg_database_size(current_database()) as bytes');
  return (rows[0]?.bytes ?? 0) / 2;
}
