import { createReadStream, existsSync } from 'node:fs';
import type { Command } from 'commander';
import { BackupReader } from '../../activities/oversight/backup/reader.js';
import { restoreBackup } from '../../activities/oversight/backup/restore.js';
import { writeBackupFile } from '../../activities/oversight/backup/write.js';
import { readConfig } from '../config.js';
import { findKey } from '../key-file.js';
import { withClient } from '../reach.js';

export function backupCommands(program: Command): void {
  program
    .command('backup <file>')
    .description('write the whole database to a new file; the site may be running')
    .action(backUp);

  program
    .command('restore <file>')
    .description('load a backup into a new data folder or an empty database')
    .action(restore);
}

async function backUp(file: string): Promise<void> {
  if (existsSync(file)) throw new Error(`${file} exists already. Choose a new name.`);
  const rows = await withClient((client) => writeBackupFile(client, file));
  console.log(`Wrote ${rows} rows to ${file}.`);
  console.log('The encryption key is not in it, and it is of no use without that key. Keep a copy apart from it.');
}

async function restore(file: string): Promise<void> {
  const reader = new BackupReader(createReadStream(file));
  const manifest = await reader.manifest();
  findKey(readConfig(process.env), Buffer.from(manifest.keyCheck, 'hex'));

  const rows = await withClient((client) => restoreBackup(client, manifest, reader), { mayBeEmpty: true });
  console.log(`Restored ${rows} rows, as they were at ${manifest.takenAt}.`);
  console.log(
    'Cards sold since then are back in stock. Read "After a restore" in docs/running/operations.md before you open.',
  );
}
