import { lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { writePrivateFile } from '../embedded/files.js';
import { ownerOf, shopBuyer } from './accounts.js';
import type { Demo } from './scene.js';

/** A link, a pipe or /dev/stdout is written through, and never replaced. */
const isPlainFile = (file: string) => lstatSync(file, { throwIfNoEntry: false })?.isFile() ?? true;

/** Scripts wait for the file to appear, so an earlier run's must go. */
export function removeInfo(file: string): void {
  mkdirSync(dirname(file), { recursive: true });
  if (isPlainFile(file)) rmSync(file, { force: true });
}

/** What a script needs in order to drive the demo. */
export function writeInfo(file: string, demo: Demo): void {
  const { sites, storefront, seeded } = demo;
  const { address, uiUrl } = storefront.site.config.temporal;
  const info = {
    temporal: { address, ui: uiUrl },
    buyer: shopBuyer(demo),
    sites: sites.map(({ letter, url, adminToken, site }, index) => ({
      url,
      namespace: site.config.temporal.namespace,
      database_url: site.config.databaseUrl,
      admin_token: adminToken,
      owner: ownerOf(demo, letter),
      ...seeded.sites[index]?.buyer,
      auto_sku_id: seeded.sites[index]?.auto.sku_id,
      manual_sku_id: seeded.sites[index]?.manual.sku_id,
    })),
  };
  (isPlainFile(file) ? writePrivateFile : writeFileSync)(file, `${JSON.stringify(info, null, 2)}\n`);
}
