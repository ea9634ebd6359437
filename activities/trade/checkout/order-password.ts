import { createHmac, hash } from 'node:crypto';
import { z } from 'zod';
import { hashPassword } from '../../platform/access/passwords.js';
import { rule } from '../../platform/common/issues.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';

export const newOrderPassword = z
  .string()
  .trim()
  .min(6, rule('must be at least 6 characters', '至少 6 个字符'))
  .max(200);

/** An imported Dujiao-Next shop's `app.secret_key`, without which its guests' order passwords cannot be checked. */
export const importedOrderPasswords = {
  name: 'imported_order_passwords',
  schema: z.strictObject({ key: z.string().nullable().default(null) }),
};

/** One email has one salt, so that however many orders it has, a guess costs one hash. */
export function hashOrderPassword(email: string, password: string): Promise<string> {
  return hashPassword(password.trim(), hash('sha256', `order-password:${email.toLowerCase()}`, 'buffer'));
}

/** The hash that Dujiao-Next stores. */
export function importedOrderPasswordHash(key: string, email: string, password: string): string {
  const mac = createHmac('sha256', key.trim()).update(`${email.toLowerCase()}\0${password.trim()}`);
  return `hmac-sha256:${mac.digest('hex')}`;
}

/** Every form in which an order may have stored this password. */
export async function possibleHashes(site: Site, email: string, password: string): Promise<string[]> {
  const { key } = await readSettings(site, importedOrderPasswords);
  const own = await hashOrderPassword(email, password);
  return key === null ? [own] : [own, importedOrderPasswordHash(key, email, password)];
}
