import pino from 'pino';
import { createPool, openDatabase } from '../../activities/platform/db/database.js';

/** A connection to a site's database, which outlives a restart of the server. */
export function openBooks({ env }) {
  return openDatabase(createPool({ databaseUrl: env.DATABASE_URL, databasePoolSize: 2 }, pino({ level: 'silent' })));
}
