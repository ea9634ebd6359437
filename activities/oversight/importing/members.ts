import { buyerEmail } from '../../people/buyers/accounts.js';
import type { CredentialStatus } from '../../people/buyers/tables.js';
import { isImportedHash } from '../../platform/access/passwords.js';
import { randomHex } from '../../platform/common/ids.js';
import type { Language } from '../../platform/common/language.js';
import type { Money } from '../../platform/common/money.js';
import { continueIds, groupBy, insertRows, type NewRow } from './bulk.js';
import type { Move } from './move.js';
import { integer } from './source/cells.js';
import type { Old } from './source/tables.js';

export interface Member {
  /** What the report calls them: their old email. */
  name: string;
  /** Where mail would reach them. */
  mailbox: string | null;
  language: Language | null;
  balance: Money;
  isDeleted: boolean;
}

export type Members = Map<number, Member>;

const CREDENTIAL_STATUSES: Record<string, CredentialStatus> = {
  pending_review: 'pending',
  approved: 'approved',
  rejected: 'rejected',
};

/** Dujiao-Next makes up such an address for whoever signs in with Telegram. */
const isPlaceholder = (email: string) => email.endsWith('@login.local');

export const languageOf = (locale: string) => (['zh', 'en'] as const).find((each) => locale.startsWith(each)) ?? null;

/** Members keep their ids, which a ping shows. A deleted one comes, disabled and with no email, if history names them. */
export async function importMembers(move: Move): Promise<Members> {
  const { shop, trx, notes, now } = move;
  const balances = new Map((await shop.all('wallet_accounts')).map(({ user_id, balance }) => [user_id, balance]));
  const identities = groupBy(await shop.all('user_oauth_identities'), (identity) => identity.user_id);
  const levelIds = new Set((await shop.all('member_levels')).map(({ id }) => id));
  const named = await namedInHistory(move);
  const [members, emails]: [Members, Set<string>] = [new Map(), new Set()];

  function deletedMember(id: number, name: string, created_at: Date): NewRow<'buyers'> {
    const balance = balances.get(id) ?? '0.00';
    members.set(id, { name, mailbox: null, language: null, balance, isDeleted: true });
    if (Number(balance) > 0) notes.add('deleted_member', { name, amount: balance, buyerId: id });
    return {
      id,
      email: null,
      email_verified_at: null,
      name,
      password_hash: null,
      status: 'disabled',
      level_id: null,
      created_at,
    };
  }

  function liveMember(user: Old<'users'>): NewRow<'buyers'> {
    const { id, password_hash } = user;
    const [name, balance] = [user.email.trim(), balances.get(id) ?? '0.00'];
    const email = name && !emails.has(name.toLowerCase()) ? name : null;
    emails.add(name.toLowerCase());

    const mailbox = email && !isPlaceholder(email) && buyerEmail.safeParse(email).success ? email : null;
    const hasPassword = !user.password_setup_required && isImportedHash(password_hash);
    members.set(id, { name, mailbox, language: languageOf(user.locale), balance, isDeleted: false });

    const accounts = identities.get(id)?.map((each) => `${each.provider} ${each.provider_user_id}`);
    const about = { name, buyerId: id, detail: accounts?.join(', ') };
    if (!mailbox || !hasPassword) notes.add('cannot_sign_in', { ...about, amount: balance });
    else if (accounts) notes.add('social_sign_in', about);
    if (user.totp_enabled_at) notes.add('member_authenticator', { name });
    if (user.admin_note) notes.add('member_note', { name, detail: user.admin_note });

    return {
      id,
      email,
      email_verified_at: mailbox ? user.email_verified_at : null,
      name: user.display_name,
      password_hash: hasPassword ? password_hash : null,
      status: user.status === 'active' ? 'active' : 'disabled',
      level_id: levelIds.has(user.member_level_id) ? user.member_level_id : null,
      created_at: user.created_at ?? now,
    };
  }

  for await (const users of shop.pages('users', { withDeleted: true })) {
    const rows = users
      .filter((user) => !user.deleted_at || named.has(user.id))
      .map((user) => (user.deleted_at ? deletedMember(user.id, user.email, user.created_at ?? now) : liveMember(user)));
    await insertRows(trx, 'buyers', rows);
  }
  const vanished = [...named].filter((id) => !members.has(id));
  await insertRows(
    trx,
    'buyers',
    vanished.map((id) => deletedMember(id, `#${id}`, now)),
  );
  await continueIds(trx, 'buyers', await shop.lastId('users'));

  const credentials = (await shop.all('api_credentials')).filter((each) => members.has(each.user_id));
  await insertRows(
    trx,
    'credentials',
    credentials.map((each) => credentialRow(move, each)),
  );
  return members;
}

async function namedInHistory({ shop }: Move): Promise<Set<number>> {
  const ids = new Set<number>();
  for (const table of ['orders', 'wallet_accounts', 'wallet_transactions'] as const) {
    const users = await shop.select(table, ['user_id'], { where: 'user_id > 0' }, 'group by user_id');
    for (const id of users.flat()) ids.add(integer(id));
  }
  return ids;
}

/**
 * The old shop has one switch, which either side may have turned off. It becomes the operator's here, or a reseller
 * who was cut off could switch themselves on again.
 */
function credentialRow({ site, now }: Move, old: Old<'api_credentials'>): NewRow<'credentials'> {
  const status = CREDENTIAL_STATUSES[old.status] ?? 'disabled';
  const isOff = status === 'approved' && (!old.is_active || !old.api_secret);

  return {
    buyer_id: old.user_id,
    api_key: old.api_key || randomHex(32),
    // There is none before approval, and anyone can sign with an empty one.
    sealed_secret: site.vault.seal(old.api_secret || randomHex(64)),
    status: isOff ? 'disabled' : status,
    reject_reason: old.reject_reason || null,
    created_at: old.created_at ?? now,
  };
}
