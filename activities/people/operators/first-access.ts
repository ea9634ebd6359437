import { z } from 'zod';
import { newToken } from '../../platform/access/sessions.js';
import { conflict, Refusal } from '../../platform/common/errors.js';
import { hashToken } from '../../platform/common/vault.js';
import { both } from '../../platform/common/wording.js';
import { generalSettings } from '../../platform/settings/general.js';
import { writeSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { createOperator, hasOwner, newOperator } from './accounts.js';
import { audited } from './audit-log.js';
import { openSession } from './sign-in.js';
import { findBuiltin } from './tokens.js';

export const setupRequest = newOperator.omit({ role: true }).extend({
  token: z.string().trim().min(1).max(500),
  time_zone: z
    .string()
    .max(100)
    .optional()
    .describe("The shop's, unless its settings were saved already or it is not known"),
});

/** On the first start, makes the setup token and returns it for the terminal to show. */
export async function ensureFirstAccess(site: Site): Promise<string | undefined> {
  const token = newToken();
  const isNeeded = !(await hasOwner(site.db));
  const builtin = await site.db
    .insertInto('operators')
    .values({
      username: 'admin',
      role: 'owner',
      is_builtin: true,
      setup_token_hash: isNeeded ? hashToken(token) : null,
    })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst();
  return builtin && isNeeded ? token : undefined;
}

/** Creates the first owner and signs them in. */
export async function setUp(
  site: Site,
  { token, time_zone, ...account }: z.output<typeof setupRequest>,
  address: string,
) {
  const alreadySetUp = () =>
    conflict('already_set_up', both('this site has an owner; sign in instead', '本站已有店主，请直接登录'));
  if (await hasOwner(site.db)) throw alreadySetUp();

  const builtin = await findBuiltin(site, token);
  if (!builtin)
    throw new Refusal(
      403,
      'invalid_setup_token',
      both('this is not the token that the first start printed', '这不是首次启动时显示的令牌'),
    );

  const entry = { by: builtin, address, action: 'POST /setup', path: '/setup', details: account };
  const owner = await audited(site, entry, () =>
    createOperator(site, { ...account, role: 'owner' }, async (trx) => {
      if (await hasOwner(trx)) throw alreadySetUp();
    }),
  );
  if (time_zone) await adoptTimeZone(site, time_zone);
  return openSession(site, owner, address);
}

/** A browser may name a zone that the server does not know, which must not stop the set-up. */
async function adoptTimeZone(site: Site, time_zone: string): Promise<void> {
  const saved = await site.db
    .selectFrom('settings')
    .select('name')
    .where('name', '=', generalSettings.name)
    .executeTakeFirst();
  const general = generalSettings.schema.safeParse({ time_zone }).data;
  if (general && !saved) await writeSettings(site, generalSettings, general);
}
