import { createHash, generateKeyPairSync, randomBytes, randomInt } from 'node:crypto';
import { createBase58check } from '@scure/base';

export const hex = (bytes: number) => randomBytes(bytes).toString('hex');

/** A real site refuses a channel with a credential that begins like this. */
export const sandboxCredential = () => `waystation-sandbox-${hex(12)}`;

export const digits = (count: number) =>
  Array.from({ length: count }, (_, index) => randomInt(index ? 0 : 1, 10)).join('');

// These addresses are random, so nobody holds their keys.

export const evmAddress = () => `0x${hex(20)}`;

const base58check = createBase58check((bytes: Uint8Array) => createHash('sha256').update(bytes).digest());

export const tronAddress = () => base58check.encode(Buffer.from(`41${hex(20)}`, 'hex'));

export function rsaKeys() {
  return generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
}
