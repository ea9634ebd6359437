import pg from 'pg';
import { knownMigrations } from '../../activities/platform/db/migrate.js';
import { type Finding, ok, problem, warning } from './finding.js';

/** Throws if the schema is not this version's, since opening the site would then migrate it. */
export async function checkDatabase(url: string): Promise<Finding[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    const setting = async (name: string): Promise<string> => (await client.query(`show ${name}`)).rows[0][name];
    await requireCurrentSchema(client);

    const findings = [ok(`PostgreSQL ${await setting('server_version')}, with the current schema`)];
    if ((await setting('server_encoding')) !== 'UTF8') findings.push(problem('its encoding is not UTF8'));
    if ((await setting('fsync')) === 'off') findings.push(warning('fsync is off, so a power cut can corrupt it'));
    if ((await setting('synchronous_commit')) === 'off') {
      findings.push(warning('synchronous_commit is off, so a crash can lose orders that were acknowledged'));
    }
    return findings;
  } finally {
    await client.end();
  }
}

async function requireCurrentSchema(client: pg.Client): Promise<void> {
  const table = await client.query("select 1 where to_regclass('migrations') is not null");
  const applied = table.rowCount ? ((await client.query('select from migrations')).rowCount ?? 0) : 0;
  const known = (await knownMigrations()).length;
  if (applied < known) throw new Error(`it has ${applied} of ${known} migrations; start the site to apply the rest`);
  if (applied > known) throw new Error('it was written by a newer Waystation');
}
