import { sql } from 'kysely';
import { Refusal } from '../common/errors.js';
import { MINUTE_MS } from '../common/time.js';
import { both } from '../common/wording.js';
import { networkOf } from '../http/address-rules.js';
import type { Site } from '../site.js';
import { isPasswordOf } from './passwords.js';

export interface Limit {
  key: string;
  attempts: number;
  minutes: number;
}

export interface Attempt {
  realm: 'operator' | 'buyer';
  /** The username or email, in lower case, whether or not there is such an account. */
  account: string;
  address: string;
}

/** Counts an attempt before it is made, so that simultaneous ones cannot all slip under the limit. */
export async function countAttempt(site: Site, limit: Limit): Promise<void> {
  const now = site.now();
  const fresh = { attempts: 1, expires_at: new Date(now.getTime() + limit.minutes * MINUTE_MS) };
  const isOver = sql`throttles.expires_at <= ${now}`;

  const counted = await site.db
    .insertInto('throttles')
    .values({ key: storedKey(site, limit), ...fresh })
    .onConflict((conflict) =>
      conflict.column('key').doUpdateSet({
        attempts: sql`case when ${isOver} then 1 else least(throttles.attempts, ${limit.attempts}) + 1 end`,
        expires_at: sql`case when ${isOver} then excluded.expires_at else throttles.expires_at end`,
      }),
    )
    .returningAll()
    .executeTakeFirstOrThrow();

  if (counted.attempts > limit.attempts) {
    const seconds = Math.ceil((counted.expires_at.getTime() - now.getTime()) / 1000);
    throw new Refusal(
      429,
      'too_many_attempts',
      both(`too many attempts; try again in ${seconds} seconds`, `尝试次数过多，请 ${seconds} 秒后再试`),
      seconds,
    );
  }
}

/** Takes back an attempt that turned out to be honest. */
export async function uncountAttempt(site: Site, limit: Limit): Promise<void> {
  await site.db
    .updateTable('throttles')
    .set({ attempts: sql`greatest(least(attempts, ${limit.attempts}) - 1, 0)` })
    .where('key', '=', storedKey(site, limit))
    .execute();
}

/** Checks a password, within the limits on wrong ones. */
export async function tryPassword(
  site: Site,
  { realm, account, address }: Attempt,
  hash: string | null | undefined,
  password: string,
): Promise<boolean> {
  const network = networkOf(address);

  // With the hash in the key, a new password starts with a clean count.
  const target = `${realm}:${account}:${hash ?? ''}`;

  // The narrowest comes first and a refusal stops the counting, so one address cannot lock an account for everybody.
  const limits = [
    { key: `password:${network}:${target}`, attempts: 10, minutes: 15 },
    { key: `network:${network}:${realm}`, attempts: 100, minutes: 15 },
    { key: `account:${target}`, attempts: 50, minutes: 15 },
  ];
  for (const limit of limits) await countAttempt(site, limit);

  const isRight = await isPasswordOf(hash, password);
  if (isRight) for (const limit of limits) await uncountAttempt(site, limit);
  return isRight;
}

/** For someone who is signed in. It is not a 401, which would tell a page that the sign-in has ended. */
export const wrongPassword = () =>
  new Refusal(403, 'wrong_password', both('the current password is wrong', '当前密码不正确'));

/** People type passwords into the name field, so the key is not kept readable. */
const storedKey = (site: Site, limit: Limit) => site.vault.fingerprint(`throttle:${limit.key}`);
