import type { Command } from 'commander';
import { Vault } from '../../activities/platform/common/vault.js';
import { readKeyCheck } from '../../activities/platform/keys/key-check.js';
import { countOtherConnections, rotateKey } from '../../activities/platform/keys/rotate.js';
import { pollUntil } from '../embedded/processes.js';
import { addKeyFile, findKey } from '../key-file.js';
import { withClient } from '../reach.js';

/** A site that has just stopped may still show in PostgreSQL's list. */
const DISCONNECT_WAIT_MS = 3000;

export function rotateKeyCommand(program: Command): void {
  program
    .command('rotate-key')
    .description('encrypt every secret again under a new key; stop the site first')
    .action(() =>
      withClient(async (client, given) => {
        const current = findKey(given, await readKeyCheck(client));
        if (!(await pollUntil(async () => (await countOtherConnections(client)) === 0, DISCONNECT_WAIT_MS))) {
          throw new Error('Something else is connected to the database. Stop every API and worker first.');
        }

        // On disk before anything is sealed with it, so that no crash can lose it.
        const next = addKeyFile(given.dataDir);
        console.log(`New key: ${next.file}`);
        const counts = await rotateKey(client, { from: new Vault(current.bytes), to: new Vault(next.bytes) });

        const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
        console.log(`Encrypted ${total} values in ${counts.size} columns with it. Keep a copy of it elsewhere.`);
        console.log(
          current.file
            ? `Only earlier backups need ${current.file} now. Move it out of the data folder.`
            : 'Set ENCRYPTION_KEY to the contents of that file, then delete it. Earlier backups need the old key.',
        );
      }),
    );
}
