import { sha256 } from '@noble/hashes/sha2.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { createBase58check } from '@scure/base';
import { z } from 'zod';
import { rule } from './issues.js';

const EVM_ADDRESS = /^0x[0-9a-fA-F]{40}$/;
const TRON_ADDRESS = /^T[1-9A-HJ-NP-Za-km-z]{33}$/;
const TRON_PREFIX = 0x41;
const MISTYPED = rule('has a wrong checksum, so it was probably mistyped', '校验失败，可能输错了字符');

const base58check = createBase58check(sha256);

/** Capitals in an EVM address are a checksum (EIP-55). An address in one case has none. */
function hasEvmChecksum(address: string): boolean {
  const hex = address.slice(2);
  if (hex === hex.toLowerCase() || hex === hex.toUpperCase()) return true;
  const digest = Buffer.from(keccak_256(Buffer.from(hex.toLowerCase()))).toString('hex');
  return [...hex].every(
    (char, index) => char === (digest.charAt(index) >= '8' ? char.toUpperCase() : char.toLowerCase()),
  );
}

function hasTronChecksum(address: string): boolean {
  try {
    return base58check.decode(address)[0] === TRON_PREFIX;
  } catch {
    return false;
  }
}

export const evmAddress = z
  .string()
  .trim()
  .regex(EVM_ADDRESS, { error: rule('must be 0x and 40 hex digits', '必须是 0x 加 40 位十六进制数字'), abort: true })
  .refine(hasEvmChecksum, MISTYPED);

export const tronAddress = z
  .string()
  .trim()
  .regex(TRON_ADDRESS, {
    error: rule('must be T and 33 letters and digits', '必须是 T 加 33 位字母和数字'),
    abort: true,
  })
  .refine(hasTronChecksum, MISTYPED);

/** Case means nothing in an EVM address, and everything in any other. */
export function isSameAddress(left: string, right: string): boolean {
  return EVM_ADDRESS.test(left) ? left.toLowerCase() === right.toLowerCase() : left === right;
}
