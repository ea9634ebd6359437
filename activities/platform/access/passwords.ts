import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import bcrypt from 'bcryptjs';
import pLimit from 'p-limit';
import { z } from 'zod';
import { rule } from '../common/issues.js';

/** One of OWASP's settings for scrypt. Each hash records its own, so they can be raised later. */
export const COST = { N: 2 ** 15, r: 8, p: 3 };
const KEY_BYTES = 32;

/** Node has four threads for this, which name lookups and files need too. */
const twoAtOnce = pLimit(2);

export const newPassword = z.string().min(8, rule('must be at least 8 characters', '至少 8 个字符')).max(200);

export const givenPassword = z.string().min(1).max(200);

export const passwordChange = z.strictObject({ current_password: givenPassword, new_password: newPassword });

export function generatePassword(): string {
  return randomBytes(10).toString('hex');
}

export async function hashPassword(password: string, salt: Buffer = randomBytes(16)): Promise<string> {
  const key = await derive(password, salt, COST);
  return ['scrypt', COST.N, COST.r, COST.p, salt.toString('base64'), key.toString('base64')].join('$');
}

/** Dujiao-Next's hashes are bcrypt. Whoever signs in with one gets one of ours in its place. */
export const isImportedHash = (hash: string) => /^\$2[aby]\$(0[4-9]|1[0-4])\$[./A-Za-z0-9]{53}$/.test(hash);

/** Takes as long with no hash or an imported one, so that the time does not tell whether an account exists. */
export async function isPasswordOf(hash: string | null | undefined, password: string): Promise<boolean> {
  if (!hash?.startsWith('scrypt$')) {
    const [, isRight] = await Promise.all([
      hashPassword(password),
      hash && isImportedHash(hash) ? bcrypt.compare(password, hash) : false,
    ]);
    return isRight;
  }

  const [, N, r, p, salt = '', key = ''] = hash.split('$');
  const derived = await derive(password, Buffer.from(salt, 'base64'), { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(derived, Buffer.from(key, 'base64'));
}

function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  // A Chinese keyboard may type the same password in full-width letters.
  const text = password.normalize('NFKC');
  const options = { ...cost, maxmem: 256 * cost.r * (cost.N + cost.p + 2) };

  return twoAtOnce(
    () =>
      new Promise<Buffer>((resolve, reject) => {
        scrypt(text, salt, KEY_BYTES, options, (error, key) => (error ? reject(error) : resolve(key)));
      }),
  );
}
