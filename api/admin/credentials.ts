import { z } from 'zod';
import {
  credentialQuery,
  credentialWithBuyer,
  credentialWithSecret,
  issueCredential,
  listCredentials,
  reviewCredential,
} from '../../activities/people/buyers/credentials.js';
import { reason } from '../../activities/platform/common/schemas.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { adminRoute } from './route.js';

export const credentialRoutes = [
  adminRoute({
    method: 'POST',
    path: '/buyers/:id/credential',
    summary: 'Give a buyer an approved credential',
    response: credentialWithSecret,
    handle: ({ site, params }) => issueCredential(site, params.id, 'approved'),
  }),

  adminRoute({
    method: 'GET',
    path: '/credentials',
    summary: "Buyers' API credentials and applications",
    query: credentialQuery,
    response: pageOf(credentialWithBuyer),
    handle: ({ site, query }) => listCredentials(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/credentials/:id/approve',
    summary: 'Approve an application',
    response: credentialWithBuyer,
    handle: ({ site, params }) => reviewCredential(site, params.id, 'approve'),
  }),

  adminRoute({
    method: 'POST',
    path: '/credentials/:id/reject',
    summary: 'Reject an application. The buyer sees the reason, and may apply again.',
    body: z.strictObject({ reason: reason.optional() }),
    response: credentialWithBuyer,
    handle: ({ site, params, body }) => reviewCredential(site, params.id, 'reject', body.reason),
  }),

  adminRoute({
    method: 'POST',
    path: '/credentials/:id/disable',
    summary: 'Disable an approved credential. The buyer cannot undo it.',
    response: credentialWithBuyer,
    handle: ({ site, params }) => reviewCredential(site, params.id, 'disable'),
  }),

  adminRoute({
    method: 'POST',
    path: '/credentials/:id/enable',
    summary: 'Enable a disabled credential',
    response: credentialWithBuyer,
    handle: ({ site, params }) => reviewCredential(site, params.id, 'enable'),
  }),
];
