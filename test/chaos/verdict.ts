import { join } from 'node:path';
import { startPostgres } from '../../cli/embedded/postgres.js';
import { ensureDatabase } from '../../cli/servers.js';
import { openBooks } from '../rig/books.js';
import { loadWitnesses, readBooks } from './evidence.js';
import { tryPlants } from './plants.js';
import { printFigures, printPlants, printVerdicts } from './report.js';
import { judge } from './rules/index.js';

/** Judges a run that has ended, from its folder, which stays as it is. Returns whether it passed. */
export async function judgeRun(folder, { plant }) {
  const evidence = loadWitnesses(folder);
  const postgres = await startPostgres({ folder: join(folder, 'postgres') });
  const databases = {};

  try {
    for (const [name, site] of Object.entries(evidence.sites)) {
      databases[name] = openBooks({ env: { DATABASE_URL: await ensureDatabase(postgres.url, name) } });
      Object.assign(site, await readBooks(databases[name], evidence));
    }
    const verdicts = judge(evidence);
    printFigures(evidence);
    printVerdicts(verdicts);

    const plants = plant ? await tryPlants(evidence, databases, verdicts) : [];
    printPlants(plants);
    return verdicts.every(({ breaches }) => !breaches.length) && plants.every(({ breaches }) => breaches.length);
  } finally {
    await Promise.all(Object.values(databases).map((db) => db.destroy()));
    await postgres.close();
  }
}
