import { randomHex } from '../common/ids.js';
import { DAY_MS } from '../common/time.js';
import type { Site } from '../site.js';

export interface Session {
  token: string;
  expires_at: Date;
}

export const newToken = () => randomHex(32);

export const daysFromNow = (site: Site, days: number) => new Date(site.now().getTime() + days * DAY_MS);
