import { z } from 'zod';
import {
  authorisationFilter,
  authoriseTransfer,
  listAuthorisations,
  newAuthorisation,
  revokeAuthorisation,
} from '../../activities/money/payouts/cosigner/authorisations.js';
import { approveSignature, rejectSignature } from '../../activities/money/payouts/cosigner/decisions.js';
import {
  coSignNow,
  cosignerSetup,
  readCosigner,
  setUpCosigner,
} from '../../activities/money/payouts/cosigner/setup.js';
import { listSignatureRequests, signatureFilter } from '../../activities/money/payouts/cosigner/sign.js';
import {
  AUTHORISATION_STATUSES,
  SIGNATURE_DECISIONS,
  SIGNATURE_STATUSES,
} from '../../activities/money/payouts/tables.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { pageOf } from '../../activities/platform/db/paging.js';
import { adminRoute } from './route.js';

const cosigner = z.object({
  ...cosignerSetup.shape,
  has_shard: z.boolean(),
  signing_ran_at: z.date().nullable(),
  signing_problem: z.string().nullable(),
  signing_problem_zh: z.string().nullable(),
  collection_ran_at: z.date().nullable(),
  collection_problem: z.string().nullable(),
  collection_problem_zh: z.string().nullable(),
});

const transfer = z.object({
  id: z.int(),
  channel_id: z.int(),
  from_address: z.string().nullable(),
  to_address: z.string(),
  amount: z.string(),
  chain_id: z.string(),
  created_at: z.date(),
});

const authorisation = transfer.extend({
  status: z.enum(AUTHORISATION_STATUSES),
  note: z.string(),
  authorised_by: z.string(),
  expires_at: z.date(),
});

const signatureRequest = transfer.extend({
  transfer_id: z.string(),
  status: z.enum(SIGNATURE_STATUSES),
  decision: z.enum(SIGNATURE_DECISIONS).nullable(),
  decided_by: z.string().nullable(),
  authorisation_id: z.int().nullable(),
  approval_expires_at: z.date().nullable(),
});

// A signature moves money past the payout limits and with no second person, so only an owner may grant one.
export const coSigningRoutes = [
  adminRoute({
    method: 'GET',
    path: '/channels/:id/cosigner',
    summary: "A channel's co-signing and collection schedules, and how they last ran",
    response: cosigner,
    handle: ({ site, params }) => readCosigner(site, params.id),
  }),

  adminRoute({
    method: 'PUT',
    path: '/channels/:id/cosigner',
    summary: 'Turn co-signing and collection on or off',
    access: 'owner',
    body: cosignerSetup,
    response: cosigner,
    handle: ({ site, params, body }) => setUpCosigner(site, params.id, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/channels/:id/cosigner/run',
    summary: 'Go through the pending signatures now',
    response: done,
    handle: ({ site, params }) => coSignNow(site.db, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'GET',
    path: '/authorised-transfers',
    summary: 'List the transfers that the co-signer may sign',
    query: authorisationFilter,
    response: pageOf(authorisation),
    handle: ({ site, query }) => listAuthorisations(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/authorised-transfers',
    summary: 'Let the co-signer sign one transfer with these details',
    access: 'owner',
    body: newAuthorisation,
    response: authorisation,
    handle: ({ site, body, caller }) => authoriseTransfer(site, body, caller),
  }),

  adminRoute({
    method: 'POST',
    path: '/authorised-transfers/:id/revoke',
    summary: 'Take back an authorisation, until its transfer is signed',
    response: authorisation,
    handle: ({ site, params }) => revokeAuthorisation(site, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/signature-requests',
    summary: 'List what gateways have asked the co-signer to sign',
    query: signatureFilter,
    response: pageOf(signatureRequest),
    handle: ({ site, query }) => listSignatureRequests(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/signature-requests/:id/approve',
    summary: 'Sign a transfer that was not authorised beforehand',
    access: 'owner',
    response: signatureRequest,
    handle: ({ site, params, caller }) => approveSignature(site, params.id, caller.username),
  }),

  adminRoute({
    method: 'POST',
    path: '/signature-requests/:id/reject',
    summary: 'Refuse to sign a transfer, also one that is approved and not signed yet',
    response: signatureRequest,
    handle: ({ site, params, caller }) => rejectSignature(site, params.id, caller.username),
  }),
];
