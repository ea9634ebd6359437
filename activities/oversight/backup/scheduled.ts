import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { closeCases, DISMISS, openCase } from '../../platform/cases/cases.js';
import { freeMegabytes } from '../../platform/common/disk.js';
import { conflict, messageOf } from '../../platform/common/errors.js';
import { both, defineFacts } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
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

/** Sites may share a folder, so each names its files after its host, and touches no others. */
function prefixOf({ config }: Site): string {
  return `${new URL(config.publicUrl).host.replace(/[^\w.-]/g, '_')}-`;
}

async function ownFiles(site: Site, folder: string, ending: RegExp) {
  const prefix = prefixOf(site);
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
export async function backUp(site: Site): Promise<{ name: string } | { problem: string }> {
  try {
    const name = await writeAndPrune(site);
    await closeCases(site.db, ['backup_failed'], 'scheduled', facts.written());
    return { name };
  } catch (error) {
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
  }
}

async function writeAndPrune(site: Site): Promise<string> {
  const folder = site.config.backupFolder;
  if (!folder) throw new Error('this worker has no BACKUP_DIR');
  await mkdir(folder, { recursive: true, mode: 0o700 });

  // A draft that is still being written changes all the time.
  for (const draft of await ownFiles(site, folder, /^\d{8}T\d{6}Z\.backup\.\w+\.partial$/)) {
    if (Date.now() - draft.written_at.getTime() > 60_000) await rm(join(folder, draft.name), { force: true });
  }

  const [last] = await listBackups(site);
  const needed = SPARE_MEGABYTES + Math.ceil((1.5 * (last?.bytes ?? 0)) / 2 ** 20);
  const free = (await freeMegabytes(folder)) ?? needed;
  if (free < needed) throw new Error(`${folder} has ${free} MB free, and needs ${needed}`);

  const name = `${prefixOf(site)}${site
    .now()
    .toISOString()
    .replace(/[-:]|\.\d+/g, '')}.backup`;
  const client = await site.pool.connect();
  await writeBackupFile(client, join(folder, name)).finally(() => client.release(true));

  // The new one is kept even if a clock that was set back has given it an older name.
  const { keep } = await readSettings(site, backupSettings);
  const earlier = (await listBackups(site)).filter((file) => file.name !== name);
  for (const old of earlier.slice(keep - 1)) await rm(join(folder, old.name), { force: true });
  return name;
}
