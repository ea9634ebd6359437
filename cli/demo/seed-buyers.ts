import type { DemoCredential } from './folder.js';
import type { DemoSite } from './sites.js';

/** A buyer with an approved API key and money in the wallet. */
export async function addBuyer({ admin }: DemoSite, name: string, funds: string): Promise<DemoCredential> {
  const email = `${name.toLowerCase().replaceAll(' ', '-')}@example.com`;
  const { id } = await admin.post('/buyers', { email, name });
  await admin.post(`/buyers/${id}/wallet/adjustments`, {
    amount: funds,
    reason: 'Play money for the demo',
    idempotency_key: `demo-funds-${id}`,
  });
  const { api_key, api_secret } = await admin.post<DemoCredential>(`/buyers/${id}/credential`);
  return { api_key, api_secret };
}
