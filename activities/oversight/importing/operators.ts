import { isImportedHash } from '../../platform/access/passwords.js';
import { uniqueNames } from './bulk.js';
import type { Move } from './move.js';
import { openOldSecret } from './source/secrets.js';

/** Super administrators become owners. Dujiao-Next's other roles have no twin here, so they start with the least. */
export async function importOperators({ shop, trx, site, notes }: Move): Promise<void> {
  const present = await trx.selectFrom('operators').select('username').where('is_builtin', '=', false).execute();
  const uniqueName = uniqueNames(present.map(({ username }) => username));

  for (const admin of await shop.all('admins')) {
    const name = admin.username.trim().toLowerCase();
    const totpSecret = admin.totp_enabled_at ? openOldSecret(shop.config.secretKey, admin.totp_secret) : null;

    // An account that had two locks must not come over with one.
    if (!isImportedHash(admin.password_hash) || totpSecret === undefined) {
      notes.add('operator_left', { name });
      continue;
    }

    const username = uniqueName(name);
    if (username !== name) notes.add('operator_renamed', { name, detail: username });
    if (!admin.is_super) notes.add('operator_role', { name: username });

    await trx
      .insertInto('operators')
      .values({
        username,
        role: admin.is_super ? 'owner' : 'read_only',
        password_hash: admin.password_hash,
        sealed_totp_secret: totpSecret ? site.vault.seal(totpSecret) : null,
        totp_enabled: Boolean(totpSecret),
      })
      .execute();

    // The token that a first start printed works only until there is an owner.
    if (admin.is_super) await trx.updateTable('operators').set({ setup_token_hash: null }).execute();
  }
}
