import { constants, createDecipheriv, hash, type KeyObject, privateDecrypt, sign, verify } from 'node:crypto';

const SHA256_BYTES = 32;

/** What requests and replies sign. It ends in a newline, also when the body is empty. */
export function signedBytes(timestamp: string, nonce: string, body: string | Buffer): Buffer {
  return Buffer.concat([`${timestamp}\n${nonce}\n`, body, '\n'].map((part) => Buffer.from(part)));
}

export const signBytes = (bytes: Buffer, key: KeyObject) => sign('sha256', bytes, key).toString('base64');

export function isSigned(bytes: Buffer, signature: string, key: KeyObject): boolean {
  return verify('sha256', bytes, key, Buffer.from(signature, 'base64'));
}

/**
 * RSA-OAEP with SHA-256. The vendor does not name the mask's hash: Java's default is SHA-1, and nearly everyone
 * else's is SHA-256. Node cannot set the two hashes apart, so the padding is removed here.
 */
export function unwrapKey(wrapped: string, key: KeyObject): Buffer | undefined {
  try {
    const block = privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, Buffer.from(wrapped, 'base64'));
    const [withSha256, withSha1] = ['sha256', 'sha1'].map((maskHash) => unpad(block, maskHash));
    return withSha256 ?? withSha1;
  } catch {
    return undefined;
  }
}

/** RFC 8017, section 7.1.2, for a 32-byte message. Every byte is compared, whichever is wrong. */
function unpad(block: Buffer, maskHash: string): Buffer | undefined {
  const maskedData = block.subarray(1 + SHA256_BYTES);
  const seed = unmask(block.subarray(1, 1 + SHA256_BYTES), maskedData, maskHash);
  const data = unmask(maskedData, seed, maskHash);

  const expected = Buffer.alloc(data.length - 32);
  hash('sha256', '', 'buffer').copy(expected);
  expected[expected.length - 1] = 1;
  const difference = expected.reduce((sum, byte, index) => sum | (byte ^ data.readUInt8(index)), block.readUInt8(0));
  return difference === 0 ? data.subarray(expected.length) : undefined;
}

function unmask(masked: Buffer, seed: Buffer, maskHash: string): Buffer {
  let mask = Buffer.alloc(0);
  for (let counter = 0; mask.length < masked.length; counter++) {
    mask = Buffer.concat([mask, hash(maskHash, Buffer.concat([seed, Buffer.from([0, 0, 0, counter])]), 'buffer')]);
  }
  return Buffer.from(masked.map((byte, index) => byte ^ mask.readUInt8(index)));
}

export function decryptBody(ciphertext: string, aesKey: Buffer): Buffer | undefined {
  try {
    const decipher = createDecipheriv('aes-256-cbc', aesKey, aesKey.subarray(0, 16));
    return Buffer.concat([decipher.update(ciphertext, 'base64'), decipher.final()]);
  } catch {
    return undefined;
  }
}
