import { z } from 'zod';
import { requestLink } from '../../activities/people/buyers/account-mail.js';
import { buyerName, changeBuyer, profileView, readBuyer } from '../../activities/people/buyers/accounts.js';
import {
  credentialView,
  credentialWithSecret,
  findCredentialOf,
  issueCredential,
  rotateSecret,
  switchCredential,
} from '../../activities/people/buyers/credentials.js';
import {
  confirmEmail,
  emailConfirmation,
  passwordReset,
  resetPassword,
  resetRequest,
} from '../../activities/people/buyers/recovery.js';
import { requiresVerifiedEmail } from '../../activities/people/buyers/settings.js';
import {
  changeOwnPassword,
  register,
  registerByMail,
  registration,
  signIn,
  signInRequest,
  signOut,
} from '../../activities/people/buyers/sign-in.js';
import { readStatement, statementEntry } from '../../activities/people/buyers/wallet.js';
import { passwordChange } from '../../activities/platform/access/passwords.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { canSendMail } from '../../activities/platform/mail/smtp-settings.js';
import { addressOf, clearCookie, startSession } from '../routing/session.js';
import { buyerRoute, shopRoute } from './route.js';

const session = z.object({ token: z.string(), expires_at: z.date(), buyer: profileView });

export const accountRoutes = [
  shopRoute({
    method: 'POST',
    path: '/register',
    summary: 'Open an account and sign in. Where addresses must be verified, it mails a link instead.',
    body: registration,
    response: z.union([session, z.object({ verification_required: z.literal(true) })]),
    handle: async ({ site, ctx, body }) =>
      (await requiresVerifiedEmail(site))
        ? registerByMail(site, body, addressOf(site, ctx))
        : startSession(site, ctx, 'shop', (address) => register(site, body, address)),
  }),

  shopRoute({
    method: 'POST',
    path: '/sign-in',
    summary: 'Get a bearer token and a cookie',
    body: signInRequest,
    response: session,
    handle: ({ site, ctx, body }) => startSession(site, ctx, 'shop', (address) => signIn(site, body, address)),
  }),

  shopRoute({
    method: 'GET',
    path: '/session',
    summary: 'Who is signed in, if anyone is, and whether a forgotten password can be reset by mail',
    response: z.object({ buyer: profileView.nullable(), sends_mail: z.boolean() }),
    handle: async ({ site, caller }) => ({
      buyer: caller ? await readBuyer(site.db, caller.id) : null,
      sends_mail: await canSendMail(site),
    }),
  }),

  shopRoute({
    method: 'POST',
    path: '/password-reset',
    summary: 'Mail a link for choosing a new password. The answer does not say whether the address has an account.',
    body: resetRequest,
    response: done,
    handle: ({ site, ctx, body }) =>
      requestLink(site, { purpose: 'reset', ...body }, addressOf(site, ctx)).then(() => OK),
  }),

  shopRoute({
    method: 'POST',
    path: '/password-reset/confirm',
    summary: "Choose a new password with a mailed link's token, and sign in",
    body: passwordReset,
    response: session,
    handle: ({ site, ctx, body }) => startSession(site, ctx, 'shop', () => resetPassword(site, body)),
  }),

  shopRoute({
    method: 'POST',
    path: '/verify-email',
    summary: "Confirm an address with a mailed link's token, and sign in",
    body: emailConfirmation,
    response: session,
    handle: ({ site, ctx, body }) => startSession(site, ctx, 'shop', (address) => confirmEmail(site, body, address)),
  }),

  buyerRoute({
    method: 'POST',
    path: '/sign-out',
    summary: 'End this sign-in',
    response: done,
    async handle({ site, ctx, caller }) {
      await signOut(site.db, caller);
      clearCookie(site, ctx, 'shop');
      return OK;
    },
  }),

  buyerRoute({
    method: 'GET',
    path: '/me',
    summary: 'Your account, balance and level',
    response: profileView,
    handle: ({ site, caller }) => readBuyer(site.db, caller.id),
  }),

  buyerRoute({
    method: 'PATCH',
    path: '/me',
    summary: 'Change your name',
    body: z.strictObject({ name: buyerName }),
    response: profileView,
    handle: ({ site, caller, body }) => changeBuyer(site.db, caller.id, body),
  }),

  buyerRoute({
    method: 'POST',
    path: '/me/password',
    summary: 'Change your password, which ends your other sign-ins',
    body: passwordChange,
    response: done,
    handle: ({ site, ctx, caller, body }) => changeOwnPassword(site, caller, body, addressOf(site, ctx)).then(() => OK),
  }),

  buyerRoute({
    method: 'GET',
    path: '/wallet/statement',
    summary: 'What has gone into and out of your wallet',
    query: pageQuery,
    response: pageOf(statementEntry),
    handle: ({ site, caller, query }) => readStatement(site.db, caller.id, query),
  }),

  buyerRoute({
    method: 'GET',
    path: '/credential',
    summary: 'Your API credential, if you have applied for one',
    response: z.object({ credential: credentialView.nullable() }),
    handle: async ({ site, caller }) => ({ credential: await findCredentialOf(site.db, caller.id) }),
  }),

  buyerRoute({
    method: 'POST',
    path: '/credential',
    summary: 'Apply for an API credential, or again after a rejection',
    response: credentialWithSecret,
    handle: ({ site, caller }) => issueCredential(site, caller.id, 'pending'),
  }),

  buyerRoute({
    method: 'POST',
    path: '/credential/rotate',
    summary: 'Replace the secret. The old one stops working at once.',
    response: credentialWithSecret,
    handle: ({ site, caller }) => rotateSecret(site, caller.id),
  }),

  buyerRoute({
    method: 'POST',
    path: '/credential/disable',
    summary: 'Switch your credential off',
    response: credentialView,
    handle: ({ site, caller }) => switchCredential(site, caller.id, false),
  }),

  buyerRoute({
    method: 'POST',
    path: '/credential/enable',
    summary: 'Switch your credential on, unless the shop has disabled it',
    response: credentialView,
    handle: ({ site, caller }) => switchCredential(site, caller.id, true),
  }),
];
