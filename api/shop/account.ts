import { z } from 'zod';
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
  changeOwnPassword,
  register,
  registration,
  signIn,
  signInRequest,
  signOut,
} from '../../activities/people/buyers/sign-in.js';
import { readStatement, statementEntry } from '../../activities/people/buyers/wallet.js';
import { passwordChange } from '../../activities/platform/access/passwords.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { addressOf, clearCookie, startSession } from '../routing/session.js';
import { buyerRoute, shopRoute } from './route.js';

const session = z.object({ token: z.string(), expires_at: z.date(), buyer: profileView });

export const accountRoutes = [
  shopRoute({
    method: 'POST',
    path: '/register',
    summary: 'Open an account and sign in',
    body: registration,
    response: session,
    handle: ({ site, ctx, body }) => startSession(site, ctx, 'shop', (address) => register(site, body, address)),
  }),

  shopRoute({
    method: 'POST',
    path: '/sign-in',
    summary: 'Get a bearer token and a cookie',
    body: signInRequest,
    response: session,
    handle: ({ site, ctx, body }) => startSession(site, ctx, 'shop', (address) => signIn(site, body, address)),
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
