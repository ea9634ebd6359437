import { createReadStream, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BackupReader } from '../../../activities/oversight/backup/reader.js';
import { restoreBackup } from '../../../activities/oversight/backup/restore.js';
import { backUp } from '../../../activities/oversight/backup/scheduled.js';
import { writeBackupFile } from '../../../activities/oversight/backup/write.js';
import { createSite } from '../../../activities/platform/site.js';
import { readConfig } from '../../../cli/config.js';
import { scratchFolder } from '../../cli/command.js';
import { addPeer } from '../../support/peer.js';
import { movableClock } from '../../support/procurement.js';
import { createDatabase, eventually, startSite } from '../../support/site.js';

async function siteWithFolder(options = {}) {
  const folder = join(scratchFolder(), 'backups');
  const shop = await startSite({ env: { BACKUP_DIR: folder, PUBLIC_URL: 'https://shop.test' }, ...options });
  onTestFinished(shop.stop);
  return { shop, folder, names: async () => (await shop.admin.get('/backups')).items.map(({ name }) => name) };
}

test('the schedule follows the settings, and writes a private file that restores', async () => {
  const { shop, folder, names } = await siteWithFolder({ schedules: true });
  await addPeer(shop, { balance: '12.34' });
  const schedule = shop.temporal.schedule.getHandle('waystation-backup');
  const hours = async () => (await schedule.describe()).spec.intervals[0].every / 3_600_000;

  await eventually(async () => expect(await hours()).toBe(24));
  await schedule.trigger();
  await expect.poll(names).toEqual([expect.stringMatching(/^shop\.test-\w{6}-\d{8}T\d{6}Z\.backup$/)]);

  const file = join(folder, (await names())[0]);
  expect(statSync(file).mode & 0o777).toBe(0o600);

  const copy = createSite({ ...shop.site.config, databaseUrl: await createDatabase() });
  const [client, reader] = [await copy.pool.connect(), new BackupReader(createReadStream(file))];
  await restoreBackup(client, await reader.manifest(), reader).finally(() => client.release());
  expect(await copy.db.selectFrom('wallets').select('balance').execute()).toEqual([{ balance: '12.34' }]);
  await copy.close();

  await shop.admin.put('/settings/backups', { interval_hours: 6 });
  await expect.poll(hours).toBe(6);
  await shop.admin.put('/settings/backups', { interval_hours: 0 });
  await eventually(() => expect(hours()).rejects.toMatchObject({ name: 'ScheduleNotFoundError' }));
});

test("the newest are kept, a dead worker's draft goes, and no other file is touched", async () => {
  const clock = movableClock();
  const { shop, folder, names } = await siteWithFolder({ worker: false, now: clock.now });
  await shop.admin.put('/settings/backups', { keep: 2 });

  const { name: first } = await backUp(shop.site);
  const others = ['monday.backup', 'shop.test-abcdef-20200101T000000Z.backup', first.replace('Z.', 'Z-mine.')];
  for (const name of [...others, `${first}.ab12.partial`]) writeFileSync(join(folder, name), '');

  const written = [];
  for (const seconds of [5, 10, 20, -100]) {
    clock.aheadMs = seconds * 1000;
    written.push((await backUp(shop.site)).name);
  }

  expect(await names()).toEqual([written[2], written[3]]);
  expect(readdirSync(folder).sort()).toEqual([...others, written[2], written[3]].sort());
});

test('a backup that fails is a case with its cause, whose button closes it once that is mended', async () => {
  const { shop, folder, names } = await siteWithFolder();
  const openCases = async () => (await shop.admin.get('/cases?kind=backup_failed&status=open')).items;
  writeFileSync(folder, 'a file is in the way');

  await shop.admin.post('/backups');
  await expect.poll(openCases).toMatchObject([{ reason: expect.stringMatching(/backup failed.*EEXIST/) }]);
  await shop.temporal.workflow.getHandle('backup-now').result();

  rmSync(folder);
  await shop.admin.post((await openCases())[0].actions[0].path);
  await expect.poll(openCases).toEqual([]);
  expect(await names()).toHaveLength(1);
});

test('a file that cannot be opened is an error, and does not end the process', async () => {
  const { shop, folder } = await siteWithFolder({ worker: false });
  const client = await shop.site.pool.connect();
  await expect(writeBackupFile(client, join(folder, 'missing', 'a.backup'))).rejects.toThrow(/ENOENT/);
  client.release(true);
});

test('with the embedded database backups go in the data folder, and otherwise only where they are told', async () => {
  const folderFor = (env) => readConfig({ DATA_DIR: '/site', ...env }).backupFolder;
  expect([{}, { BACKUP_DIR: '/safe' }, { DATABASE_URL: 'postgres://db' }].map(folderFor)).toEqual([
    '/site/backups',
    '/safe',
    undefined,
  ]);

  const shop = await startSite({ worker: false });
  onTestFinished(shop.stop);
  expect((await shop.admin.send('POST', '/backups')).body.error_code).toBe('no_backup_folder');
});
