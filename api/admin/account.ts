import { z } from 'zod';
import { hasOwner, operatorView, readOperator } from '../../activities/people/operators/accounts.js';
import { setUp, setupRequest } from '../../activities/people/operators/first-access.js';
import { countRecoveryCodes } from '../../activities/people/operators/recovery-codes.js';
import { changeOwnPassword, signIn, signInRequest, signOut } from '../../activities/people/operators/sign-in.js';
import {
  createApiToken,
  findOperatorByToken,
  listTokens,
  newApiToken,
  revokeToken,
  tokenQuery,
  tokenView,
} from '../../activities/people/operators/tokens.js';
import {
  beginTotp,
  disableTotp,
  enableTotp,
  givenCode,
  renewRecoveryCodes,
} from '../../activities/people/operators/totp.js';
import { givenPassword, passwordChange } from '../../activities/platform/access/passwords.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { addressOf, clearCookie, identify, startSession } from '../routing/session.js';
import { adminRoute, openAdminRoute } from './route.js';

const session = z.object({ token: z.string(), expires_at: z.date(), operator: operatorView });

const recovery_codes = z
  .array(z.string())
  .describe("Each stands in once for an authenticator's code. Shown only this once.");

/** Getting in, and what every role may do to its own account. */
export const accountRoutes = [
  openAdminRoute({
    method: 'GET',
    path: '/setup',
    summary: 'Whether the site still needs its first owner',
    response: z.object({ needed: z.boolean() }),
    handle: async ({ site }) => ({ needed: !(await hasOwner(site.db)) }),
  }),

  openAdminRoute({
    method: 'POST',
    path: '/setup',
    summary: 'Create the first owner, with the token that the first start printed, and sign in',
    body: setupRequest,
    response: session,
    handle: ({ site, ctx, body }) => startSession(site, ctx, 'admin', (address) => setUp(site, body, address)),
  }),

  openAdminRoute({
    method: 'GET',
    path: '/session',
    summary: 'Who is signed in, if anyone is',
    response: z.object({ operator: operatorView.nullable() }),
    async handle({ site, ctx }) {
      const caller = await identify(site, ctx, 'admin', findOperatorByToken);
      return { operator: caller ? await readOperator(site.db, caller.id) : null };
    },
  }),

  openAdminRoute({
    method: 'POST',
    path: '/sign-in',
    summary: 'Get a bearer token and a cookie',
    body: signInRequest,
    response: session,
    handle: ({ site, ctx, body }) => startSession(site, ctx, 'admin', (address) => signIn(site, body, address)),
  }),

  adminRoute({
    method: 'POST',
    path: '/sign-out',
    summary: 'Revoke the sign-in or token that this request is made with',
    access: 'read_only',
    response: done,
    async handle({ site, ctx, caller }) {
      await signOut(site.db, caller);
      clearCookie(site, ctx, 'admin');
      return OK;
    },
  }),

  adminRoute({
    method: 'GET',
    path: '/me',
    summary: 'Your account',
    response: operatorView,
    handle: ({ site, caller }) => readOperator(site.db, caller.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/me/password',
    summary: 'Change your password, which ends your other sign-ins',
    access: 'read_only',
    body: passwordChange,
    response: done,
    handle: ({ site, ctx, caller, body }) => changeOwnPassword(site, caller, body, addressOf(site, ctx)).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/me/totp',
    summary: 'Get a secret for an authenticator app. It is not in use until enabled.',
    access: 'read_only',
    body: z.strictObject({ password: givenPassword }),
    response: z.object({ secret: z.string(), uri: z.string().describe('For a QR code') }),
    handle: ({ site, ctx, caller, body }) => beginTotp(site, caller, body.password, addressOf(site, ctx)),
  }),

  adminRoute({
    method: 'POST',
    path: '/me/totp/enable',
    summary: 'Ask for a code at every sign-in from now on',
    access: 'read_only',
    body: z.strictObject({ code: givenCode }),
    response: done.extend({ recovery_codes }),
    handle: async ({ site, caller, body }) => ({ ...OK, recovery_codes: await enableTotp(site, caller, body.code) }),
  }),

  adminRoute({
    method: 'GET',
    path: '/me/recovery-codes',
    summary: 'How many of your recovery codes are unused',
    response: z.object({ left: z.int() }),
    handle: ({ site, caller }) => countRecoveryCodes(site.db, caller.id),
  }),

  adminRoute({
    method: 'POST',
    path: '/me/recovery-codes',
    summary: 'Get new recovery codes. The old ones stop working.',
    access: 'read_only',
    body: z.strictObject({ password: givenPassword, code: givenCode }),
    response: z.object({ recovery_codes }),
    handle: async ({ site, ctx, caller, body }) => ({
      recovery_codes: await renewRecoveryCodes(site, caller, body, addressOf(site, ctx)),
    }),
  }),

  adminRoute({
    method: 'POST',
    path: '/me/totp/disable',
    summary: 'Stop asking for a code',
    access: 'read_only',
    body: z.strictObject({ password: givenPassword, code: givenCode }),
    response: done,
    handle: ({ site, ctx, caller, body }) => disableTotp(site, caller, body, addressOf(site, ctx)).then(() => OK),
  }),

  adminRoute({
    method: 'GET',
    path: '/tokens',
    summary: 'Sign-ins and API tokens that still work',
    query: tokenQuery,
    response: pageOf(tokenView),
    handle: ({ site, caller, query }) => listTokens(site, caller, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/tokens',
    summary: 'Make a token for a script. It has your role.',
    access: 'read_only',
    body: newApiToken,
    response: tokenView.extend({ token: z.string().describe('Shown only this once') }),
    handle: ({ site, ctx, caller, body }) => createApiToken(site, caller, body, addressOf(site, ctx)),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/tokens/:id',
    summary: "Revoke a sign-in or token of your own. An owner may revoke anyone's.",
    access: 'read_only',
    response: done,
    handle: ({ site, caller, params }) => revokeToken(site.db, caller, params.id).then(() => OK),
  }),
];
