import { createPublicKey, generateKeyPairSync, publicDecrypt, publicEncrypt } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { signData } from '../../../../activities/money/gateways/1bitpay/cosigner.js';
import * as oneBitPay from '../../../../activities/money/gateways/1bitpay/signature.js';
import * as payProtocol from '../../../../activities/money/gateways/payprotocol/signature.js';
import * as sparkPay from '../../../../activities/money/gateways/sparkpay/crypto.js';
import * as tetherU from '../../../../activities/money/gateways/tetheru/signature.js';
import * as uuGate from '../../../../activities/money/gateways/uugate/signature.js';
import { fixture, okValue } from './support.js';

const { schemes, publicKeys } = fixture('signature-vectors');

// The vectors come with public keys only, so signing is checked with a pair made here.
const pair = generateKeyPairSync('rsa', { modulusLength: 2048 });

/** Numbers reach the signing code as text, as `parseExactJson` leaves them. */
const asText = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, value === null ? null : String(value)]));

const CHECKS = {
  tetheru: ({ input, signature }) => expect(tetherU.sign(asText(input.params), input.secret)).toBe(signature),
  uugate: ({ input, signature }) => expect(uuGate.sign(asText(input), input.secret)).toBe(signature),
  payprotocol: ({ input, signature }) => expect(payProtocol.sign(input, input.secret)).toBe(signature),
  '1bitpay': ({ input, signature }) => expect(oneBitPay.sign(input.params, input.secret, input.sort)).toBe(signature),

  '1bitpay_cosigner'({ input, signature }) {
    const ours = Buffer.from(okValue(signData(input.object, pair.privateKey)), 'base64');
    const theirs = Buffer.from(signature, 'base64');
    expect(publicDecrypt(pair.publicKey, ours)).toEqual(publicDecrypt(publicKeys[input.key], theirs));
  },

  sparkpay({ input, signature, string_to_sign }) {
    const bytes = sparkPay.signedBytes(input.timestamp, input.nonce, input.body);
    const key = createPublicKey(publicKeys[input.key]);
    expect(bytes.toString()).toBe(string_to_sign);
    expect(sparkPay.isSigned(bytes, signature, key)).toBe(true);
    expect(sparkPay.isSigned(bytes.subarray(0, -1), signature, key)).toBe(false);
    expect(sparkPay.isSigned(bytes, sparkPay.signBytes(bytes, pair.privateKey), pair.publicKey)).toBe(true);
  },

  sparkpay_notification({ input, signature, string_to_sign }) {
    const wrapped = publicEncrypt({ key: pair.publicKey, oaepHash: 'sha256' }, Buffer.from(input.aes_key));
    const plaintext = sparkPay.decryptBody(
      input.encrypted_body,
      sparkPay.unwrapKey(wrapped.toString('base64'), pair.privateKey),
    );
    expect(plaintext.toString()).toBe(string_to_sign);
    expect(sparkPay.isSigned(plaintext, signature, createPublicKey(publicKeys[input.key]))).toBe(true);
    expect(sparkPay.unwrapKey(input.aes_key_wrapped_mgf1_sha256, pair.privateKey)).toBeUndefined();
  },
};

describe.each(Object.keys(schemes))('%s', (scheme) => {
  test.each(schemes[scheme].vectors)('$name', (vector) => CHECKS[scheme](vector));
});
