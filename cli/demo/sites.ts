import { join } from 'node:path';
import { ensureFirstAccess } from '../../activities/people/operators/first-access.js';
import { randomHex } from '../../activities/platform/common/ids.js';
import type { Site } from '../../activities/platform/site.js';
import { readConfig } from '../config.js';
import { keptValue } from '../embedded/files.js';
import { openWatchedSite, runApi } from '../halves.js';
import type { Lifetime } from '../lifetime.js';
import { completeConfig } from '../reach.js';
import { ensureDatabase } from '../servers.js';
import { type AdminClient, adminClient } from './admin-client.js';

export interface DemoSite {
  /** A, B, C and so on, from the storefront to the stock. */
  letter: string;
  url: string;
  adminToken: string;
  admin: AdminClient;
  site: Site;
}

interface Place {
  dataDir: string;
  postgresUrl: string;
  firstPort: number;
}

export const letterOf = (index: number) => String.fromCharCode('A'.charCodeAt(0) + index);

/** Opens a site with its own database and namespace, and starts its API. */
export async function openDemoSite(index: number, place: Place, lifetime: Lifetime): Promise<DemoSite> {
  const letter = letterOf(index);
  const name = `site-${letter.toLowerCase()}`;
  const adminToken = keptValue(join(place.dataDir, `${name}.token`), () => randomHex(24));

  // The environment is not read: it may hold a real site's settings.
  const given = readConfig({
    DATA_DIR: place.dataDir,
    PORT: String(place.firstPort + index),
    TEMPORAL_NAMESPACE: name,
    ADMIN_TOKEN: adminToken,
    ALLOWED_NETWORKS: '127.0.0.0/8,::1/128',
    RATE_LIMIT_PER_MINUTE: '0',
    ALLOW_SANDBOX: 'true',
    LOG_LEVEL: process.env.LOG_LEVEL || 'warn',
  });
  const databaseUrl = await ensureDatabase(place.postgresUrl, name.replace('-', '_'));
  const site = await openWatchedSite(await completeConfig(given, databaseUrl), lifetime);
  await ensureFirstAccess(site);
  await runApi(site, lifetime);

  const url = site.config.publicUrl;
  return { letter, url, adminToken, admin: adminClient(url, adminToken), site };
}
