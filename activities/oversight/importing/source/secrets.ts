import { createDecipheriv, hash } from 'node:crypto';
import { cannotImport } from '../refusal.js';
import type { OldShop } from './old-shop.js';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Opens what Dujiao-Next encrypted: hex of a nonce, AES-256-GCM ciphertext and a tag. Undefined under another key. */
export function openOldSecret(secretKey: string, column: string): string | undefined {
  try {
    const sealed = Buffer.from(column, 'hex');
    const key = hash('sha256', secretKey, 'buffer');
    const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}

/** Refuses a key that opens none of the shop's secrets, or is needed and missing. Returns false if the shop has none to try it on. */
export async function checkSecretKey(shop: OldShop): Promise<boolean> {
  const { secretKey } = shop.config;
  const sealed = (await shop.all('site_connections')).map((connection) => connection.api_secret);
  for (const table of ['admins', 'users'] as const) {
    if (!shop.has(table, 'totp_secret')) continue;
    sealed.push(...(await shop.all(table, { where: "totp_secret <> ''" })).map((person) => person.totp_secret));
  }

  const samples = sealed.filter(Boolean);
  const lacksKey = !secretKey && (await shop.count('orders', { where: "guest_password like 'hmac-sha256:%'" })) > 0;
  if (samples.length === 0 && !lacksKey) return false;
  if (samples.some((column) => openOldSecret(secretKey, column) !== undefined)) return true;

  const [en, zh] = secretKey ? ['is wrong', '不正确'] : ['is missing from config.yml', '在 config.yml 中不存在'];
  throw cannotImport(
    'wrong_secret_key',
    `The secret key (app.secret_key) ${en}: none of the shop's secrets can be decrypted or checked. If the shop ran with APP_SECRET_KEY set, set it for this command too.`,
    `密钥 app.secret_key ${zh}：旧店加密保存的内容都无法解密。如果旧店运行时设置了 APP_SECRET_KEY，执行本命令时也请设置。`,
  );
}
