import { z } from 'zod';
import {
  buyerChanges,
  buyerQuery,
  buyerView,
  changeBuyer,
  createBuyer,
  listBuyers,
  newBuyer,
  readBuyer,
  resetBuyerPassword,
} from '../../activities/people/buyers/accounts.js';
import { accountSettings, changeAccountSettings } from '../../activities/people/buyers/settings.js';
import { adjustment, adjustWallet, fullStatementEntry, readStatement } from '../../activities/people/buyers/wallet.js';
import { newPassword } from '../../activities/platform/access/passwords.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import { adminRoute } from './route.js';

export const buyerRoutes = [
  adminRoute({
    method: 'GET',
    path: '/settings/accounts',
    summary: 'Whether members must verify their email',
    response: accountSettings.schema,
    handle: ({ site }) => readSettings(site, accountSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/accounts',
    summary: 'Set whether members must verify their email. Requiring it signs out those who have not.',
    access: 'owner',
    body: accountSettings.schema,
    response: accountSettings.schema,
    handle: ({ site, body }) => changeAccountSettings(site, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/buyers',
    summary: 'List or search buyers',
    query: buyerQuery,
    response: pageOf(buyerView),
    handle: ({ site, query }) => listBuyers(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/buyers',
    summary: 'Add a buyer',
    body: newBuyer,
    response: buyerView,
    handle: ({ site, body }) => createBuyer(site.db, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/buyers/:id',
    summary: 'A buyer, with balance and level',
    response: buyerView,
    handle: ({ site, params }) => readBuyer(site.db, params.id),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/buyers/:id',
    summary: 'Edit, disable or enable a buyer',
    body: buyerChanges,
    response: buyerView,
    handle: ({ site, params, body }) => changeBuyer(site.db, params.id, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/buyers/:id/password',
    summary: "Reset a buyer's password, which ends their sign-ins",
    body: z.strictObject({ password: newPassword }),
    response: done,
    handle: ({ site, params, body }) => resetBuyerPassword(site.db, params.id, body.password).then(() => OK),
  }),

  adminRoute({
    method: 'GET',
    path: '/buyers/:id/wallet/statement',
    summary: "What has gone into and out of a buyer's wallet",
    query: pageQuery,
    response: pageOf(fullStatementEntry),
    handle: ({ site, params, query }) => readStatement(site.db, params.id, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/buyers/:id/wallet/adjustments',
    summary: "Add to a buyer's wallet, or take from it",
    body: adjustment,
    response: z.object({ balance: z.string() }),
    handle: ({ site, caller, params, body }) => adjustWallet(site.db, params.id, body, caller.username),
  }),
];
