import type { Lifetime } from '../lifetime.js';
import type { Seeded } from './folder.js';
import type { DemoSite } from './sites.js';

export interface Demo {
  dataDir: string;
  sites: DemoSite[];
  /** The first site. */
  storefront: DemoSite;
  seeded: Seeded;
  /** For any server that a scene starts. */
  lifetime: Lifetime;
}

/** One thing that the demo shows. It is played at every start, so it must find its own work of an earlier run. */
export type Scene = (demo: Demo) => Promise<void>;
