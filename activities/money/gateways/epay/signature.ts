import { hash, sign, verify } from 'node:crypto';
import { sameSecret } from '../../../platform/common/ids.js';
import { sortedPairs } from '../common/forms.js';
import { readKey } from '../common/rsa.js';
import type { Settings } from './settings.js';

export type Fields = Record<string, string>;

/** What a signature covers: neither itself, its type, nor anything blank. */
export function signedFields({ sign: _sign, sign_type: _type, ...fields }: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value.trim() !== ''));
}

const bytesOf = (fields: Fields) => Buffer.from(sortedPairs(signedFields(fields)));
const md5 = (fields: Fields, key: string) => hash('md5', `${bytesOf(fields)}${key}`);

export function withSignature(fields: Fields, { version, key, privateKey }: Settings): Fields {
  const rsaKey = version === 'v2' && readKey(privateKey, 'private');
  return rsaKey
    ? { ...fields, sign: sign('sha256', bytesOf(fields), rsaKey).toString('base64'), sign_type: 'RSA' }
    : { ...fields, sign: md5(fields, key), sign_type: 'MD5' };
}

/** The channel's version decides how, never the sender's `sign_type`. */
export function isSigned(fields: Fields, { version, key, platformPublicKey }: Settings): boolean {
  const { sign: signature = '' } = fields;
  if (version === 'v1') return sameSecret(signature.toLowerCase(), md5(fields, key));

  // A server that does not encode its query string turns each + of the Base64 into a space.
  const bytes = Buffer.from(signature.replaceAll(' ', '+'), 'base64');
  const platformKey = readKey(platformPublicKey, 'public');
  return platformKey !== undefined && verify('sha256', bytesOf(fields), platformKey, bytes);
}
