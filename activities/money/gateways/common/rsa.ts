import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';

type KeyKind = 'private' | 'public';

export const NOT_A_KEY: Record<KeyKind, string> = {
  private: rule('must be an RSA private key of at least 2048 bits', '必须是至少 2048 位的 RSA 私钥'),
  public: rule('must be an RSA public key of at least 2048 bits', '必须是至少 2048 位的 RSA 公钥'),
};

export const keyText = z.string().trim().max(10_000);

export const rsaKey = (kind: KeyKind) => keyText.refine((text) => readKey(text, kind), NOT_A_KEY[kind]);

/** Takes PEM, or the bare Base64 that vendors' consoles show. Only RSA of 2048 bits or more will do. */
export function readKey(text: string, kind: KeyKind): KeyObject | undefined {
  // Node would derive a public key from a private one, and so hide that the two fields were mixed up.
  if (kind === 'public' && text.includes('PRIVATE KEY')) return undefined;
  try {
    const der = { key: Buffer.from(text, 'base64'), format: 'der' } as const;
    const isPem = text.includes('-----BEGIN');
    const key =
      kind === 'private'
        ? createPrivateKey(isPem ? text : { ...der, type: 'pkcs8' })
        : createPublicKey(isPem ? text : { ...der, type: 'spki' });
    return key.asymmetricKeyType === 'rsa' && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= 2048 ? key : undefined;
  } catch {
    return undefined;
  }
}
