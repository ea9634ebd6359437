import { Secret, TOTP } from 'otpauth';
import { z } from 'zod';
import { countAttempt, uncountAttempt } from '../../platform/access/throttle.js';
import { conflict, Refusal } from '../../platform/common/errors.js';
import { rule } from '../../platform/common/issues.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { confirmPassword, readPerson } from './accounts.js';
import { deleteRecoveryCodes, replaceRecoveryCodes, spendRecoveryCode } from './recovery-codes.js';
import { endOtherSessions, type Operator } from './tokens.js';

/** Authenticators show a space in the middle, and a Chinese keyboard may type full-width digits. */
export const givenCode = z
  .string()
  .max(40)
  .overwrite((code) => code.normalize('NFKC').toLowerCase().replace(/[\s-]/g, ''))
  .regex(/^(\d{6}|[0-9a-f]{20})?$/, rule('must be six digits, or a recovery code', '必须是六位数字或恢复码'));

const alreadyOn = () =>
  conflict('totp_already_on', both('an authenticator is in use; turn it off first', '已开启两步验证，请先关闭'));

/** Makes a secret, which protects nothing until `enableTotp` has seen a code from it. */
export async function beginTotp(site: Site, by: Operator, password: string, address: string) {
  await confirmPassword(site, by.id, password, address);
  const secret = new Secret({ size: 20 });

  await site.db
    .updateTable('operators')
    .set({ sealed_totp_secret: site.vault.seal(secret.base32), totp_last_step: 0 })
    .where('id', '=', by.id)
    .where('totp_enabled', '=', false)
    .returning('id')
    .executeTakeFirstOrThrow(alreadyOn);

  const { site_name } = await readSettings(site, generalSettings);
  const issuer = site_name.replaceAll(':', ' ');
  return { secret: secret.base32, uri: new TOTP({ issuer, label: by.username, secret }).toString() };
}

/** Returns the recovery codes. */
export async function enableTotp(site: Site, by: Operator, code: string): Promise<string[]> {
  const operator = await readPerson(site.db, by.id);
  if (operator.totp_enabled) throw alreadyOn();
  await spendCode(site, operator, code, 403);

  return inTransaction(site.db, async (trx) => {
    await trx
      .updateTable('operators')
      .set({ totp_enabled: true })
      .where('id', '=', by.id)
      .where('sealed_totp_secret', '=', operator.sealed_totp_secret)
      .returning('id')
      .executeTakeFirstOrThrow(() =>
        conflict('totp_not_begun', both('the secret has been replaced; begin again', '密钥已更换，请重新开始')),
      );
    await endOtherSessions(trx, by);
    return replaceRecoveryCodes(trx, by.id);
  });
}

interface BothSteps {
  password: string;
  code: string;
}

async function confirmBothSteps(site: Site, by: Operator, given: BothSteps, address: string): Promise<void> {
  const operator = await confirmPassword(site, by.id, given.password, address);
  if (!operator.totp_enabled) throw conflict('totp_already_off', both('no authenticator is in use', '未开启两步验证'));
  await spendCode(site, operator, given.code, 403);
}

export async function disableTotp(site: Site, by: Operator, given: BothSteps, address: string): Promise<void> {
  await confirmBothSteps(site, by, given, address);

  await inTransaction(site.db, async (trx) => {
    await trx
      .updateTable('operators')
      .set({ totp_enabled: false, sealed_totp_secret: null })
      .where('id', '=', by.id)
      .execute();
    await deleteRecoveryCodes(trx, by.id);
  });
}

export async function renewRecoveryCodes(site: Site, by: Operator, given: BothSteps, address: string) {
  await confirmBothSteps(site, by, given, address);
  return inTransaction(site.db, (trx) => replaceRecoveryCodes(trx, by.id));
}

/** Takes a code or a recovery code once. One step either way is allowed, for clocks that differ. */
export async function spendCode(
  site: Site,
  { id, sealed_totp_secret }: { id: number; sealed_totp_secret: Buffer | null },
  code: string,
  refusalStatus: 401 | 403,
): Promise<void> {
  if (!sealed_totp_secret) throw conflict('totp_not_begun', both('ask for a secret first', '请先获取密钥'));
  const secret = site.vault.open(sealed_totp_secret);
  const limit = { key: `code:${secret}`, attempts: 10, minutes: 60 };
  await countAttempt(site, limit);

  if (await spendRecoveryCode(site.db, id, code)) return uncountAttempt(site, limit);

  const totp = new TOTP({ secret });
  const timestamp = site.now().getTime();
  const drift = totp.validate({ token: code, timestamp, window: 1 });
  if (drift === null) throw new Refusal(refusalStatus, 'invalid_code', both('the code is wrong', '验证码不正确'));

  const step = totp.counter({ timestamp }) + drift;
  await site.db
    .updateTable('operators')
    .set({ totp_last_step: step })
    .where('id', '=', id)
    .where('totp_last_step', '<', step)
    .returning('id')
    .executeTakeFirstOrThrow(
      () =>
        new Refusal(
          refusalStatus,
          'invalid_code',
          both('the code has been used; wait for the next', '该验证码已使用，请等待下一个'),
        ),
    );
  await uncountAttempt(site, limit);
}
