import { backupSettings, listBackups } from '../../activities/oversight/backup/scheduled.js';
import { freeMegabytes, LOW_DISK_MEGABYTES } from '../../activities/platform/common/disk.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import type { Site } from '../../activities/platform/site.js';
import { type Finding, ok, warning } from './finding.js';

export async function checkDisk({ config: { embeddedFolder } }: Site): Promise<Finding[]> {
  const free = embeddedFolder === undefined ? undefined : await freeMegabytes(embeddedFolder);
  if (free === undefined) return [];
  return [(free < LOW_DISK_MEGABYTES ? warning : ok)(`${embeddedFolder} has ${free} MB free`)];
}

export async function checkBackups(site: Site): Promise<Finding[]> {
  const folder = site.config.backupFolder;
  const { interval_hours } = await readSettings(site, backupSettings);
  if (!folder) return [warning('none are made, because BACKUP_DIR is not set')];
  if (interval_hours === 0) return [warning('the schedule is off')];

  const [latest] = await listBackups(site);
  if (!latest) return [warning(`there is none in ${folder} yet`)];

  const hours = Math.floor((site.now().getTime() - latest.written_at.getTime()) / 3_600_000);
  return [(hours > interval_hours ? warning : ok)(`the latest, ${latest.name}, is ${hours} h old`)];
}
