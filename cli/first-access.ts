import { hasOwner } from '../activities/people/operators/accounts.js';
import { ensureFirstAccess } from '../activities/people/operators/first-access.js';
import type { Site } from '../activities/platform/site.js';

/** Says how to get in while the site has no owner. Only a hash of the setup token is kept, so it is shown once. */
export async function announceFirstAccess(site: Site): Promise<void> {
  const token = await ensureFirstAccess(site);
  const { publicUrl, adminToken } = site.config;

  if (!token) {
    if (await hasOwner(site.db)) return;
    console.error(`
This site has no owner yet. Open ${publicUrl}/admin with the setup token of the first start, or run:

  waystation operators create NAME --role owner
`);
    return;
  }

  // Not exported as ADMIN_TOKEN, which a restart in that shell would make a lasting owner's token.
  const [opener, bearer] = adminToken ? ['ADMIN_TOKEN', '$ADMIN_TOKEN'] : ['Until then, the same token', token];

  console.error(`
This is the site's first start. Open ${publicUrl}/admin and create the owner's account with this token:

  Setup token: ${token}

It is shown only now. ${opener} opens the admin API:

  curl -H "Authorization: Bearer ${bearer}" ${publicUrl}/api/v1/admin/site

The admin API is described at ${publicUrl}/api/v1/admin/openapi.json
`);
}
