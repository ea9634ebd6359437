import { createCipheriv, createDecipheriv, createHash, createHmac, hkdfSync, randomBytes } from 'node:crypto';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const FORMAT = Buffer.from([1]);

/**
 * Encrypts what is secret at rest, with AES-256-GCM. A sealed value is a format byte, a nonce, a tag and the
 * ciphertext. Every column that holds one is a `bytea` named `sealed_*`, which is how key rotation finds them.
 */
export class Vault {
  readonly #encryptionKey: Buffer;
  readonly #fingerprintKey: Buffer;

  constructor(masterKey: Buffer) {
    const derive = (purpose: string) => Buffer.from(hkdfSync('sha256', masterKey, '', purpose, 32));
    this.#encryptionKey = derive('encryption');
    this.#fingerprintKey = derive('fingerprint');
  }

  seal(text: string): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#encryptionKey, nonce);
    const ciphertext = [cipher.update(text, 'utf8'), cipher.final()];
    return Buffer.concat([FORMAT, nonce, cipher.getAuthTag(), ...ciphertext]);
  }

  open(sealed: Buffer): string {
    const tagStart = FORMAT.length + NONCE_BYTES;
    const nonce = sealed.subarray(FORMAT.length, tagStart);
    const decipher = createDecipheriv('aes-256-gcm', this.#encryptionKey, nonce, { authTagLength: TAG_BYTES });
    decipher.setAuthTag(sealed.subarray(tagStart, tagStart + TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(tagStart + TAG_BYTES)), decipher.final()]).toString();
  }

  sealJson(value: unknown): Buffer {
    return this.seal(JSON.stringify(value));
  }

  openJson<Value>(sealed: Buffer): Value {
    return JSON.parse(this.open(sealed));
  }

  /** Lets equal secrets be found without opening them. Keyed, because card numbers are few enough to guess. */
  fingerprint(text: string): Buffer {
    return createHmac('sha256', this.#fingerprintKey).update(text).digest().subarray(0, 16);
  }
}

/** For long random tokens, which need to be recognised but never read back. */
export function hashToken(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}
