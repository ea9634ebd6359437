import { join } from 'node:path';
import { generatePassword } from '../../activities/platform/access/passwords.js';
import { keptValue } from '../embedded/files.js';
import type { Demo } from './scene.js';
import { heading, step } from './screen.js';

/** The passwords are made once and kept in the demo's folder, so every start can show them. */
export function ownerOf({ dataDir }: Demo, letter: string) {
  const password = keptValue(join(dataDir, `site-${letter.toLowerCase()}.password`), generatePassword);
  return { username: 'owner', password };
}

export function shopBuyer({ dataDir }: Demo) {
  return { email: 'buyer@example.com', password: keptValue(join(dataDir, 'buyer.password'), generatePassword) };
}

/** An owner for each console, and a buyer with money for the first shop. */
export async function ensureAccounts(demo: Demo): Promise<void> {
  for (const site of demo.sites) {
    const { needed } = await site.admin.get<{ needed: boolean }>('/setup');
    if (needed) await site.admin.post('/operators', { ...ownerOf(demo, site.letter), role: 'owner' });
  }

  const { admin } = demo.storefront;
  const buyer = shopBuyer(demo);
  const { items } = await admin.get<{ items: { id: number }[] }>(`/buyers?search=${buyer.email}`);
  const { id } = items[0] ?? (await admin.post<{ id: number }>('/buyers', { ...buyer, name: 'Demo buyer' }));
  await admin.post(`/buyers/${id}/wallet/adjustments`, {
    amount: '500.00',
    reason: 'Play money for the demo',
    idempotency_key: 'demo-funds',
  });
}

export function showAccounts(demo: Demo): void {
  heading('Sign in');
  const buyer = shopBuyer(demo);
  step(demo.storefront, `Shop     ${demo.storefront.url}/       ${buyer.email}  ${buyer.password}`);

  for (const site of demo.sites) {
    const { username, password } = ownerOf(demo, site.letter);
    step(site, `Console  ${site.url}/admin  ${username.padEnd(buyer.email.length)}  ${password}`);
  }
}
