import { z } from 'zod';
import { withSubjects } from '../../activities/oversight/audit/log-subjects.js';
import {
  changeOperator,
  createOperator,
  listOperators,
  newOperator,
  operatorChanges,
  operatorView,
  passwordReset,
  resetOperatorPassword,
} from '../../activities/people/operators/accounts.js';
import { auditEntry, auditQuery, listAuditLog } from '../../activities/people/operators/audit-log.js';
import { conflict } from '../../activities/platform/common/errors.js';
import { done, localized, OK } from '../../activities/platform/common/schemas.js';
import { both } from '../../activities/platform/common/wording.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { adminRoute } from './route.js';

export const operatorRoutes = [
  adminRoute({
    method: 'GET',
    path: '/operators',
    summary: 'The people who run the site',
    access: 'owner',
    query: pageQuery,
    response: pageOf(operatorView),
    handle: ({ site, query }) => listOperators(site.db, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/operators',
    summary: 'Add an operator',
    access: 'owner',
    body: newOperator,
    response: operatorView,
    handle: ({ site, body }) => createOperator(site, body),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/operators/:id',
    summary: "Change an operator's role, or disable or enable them. The last owner stays.",
    access: 'owner',
    body: operatorChanges,
    response: operatorView,
    handle: ({ site, params, body }) => changeOperator(site, params.id, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/operators/:id/password',
    summary: "Reset another operator's password, which revokes their sign-ins and tokens",
    access: 'owner',
    body: passwordReset,
    response: done,
    async handle({ site, caller, params, body }) {
      if (params.id === caller.id)
        throw conflict(
          'own_account',
          both('to change your own password, give the current one', '修改自己的密码时，需要输入当前密码'),
        );
      await resetOperatorPassword(site, params.id, body);
      return OK;
    },
  }),

  adminRoute({
    method: 'GET',
    path: '/audit-log',
    summary: 'Who changed what',
    access: 'owner',
    query: auditQuery,
    response: pageOf(
      auditEntry.extend({
        subject: z.union([z.string(), localized]).nullable().describe("Today's name of what was acted on"),
      }),
    ),
    async handle({ site, query }) {
      const page = await listAuditLog(site.db, query);
      return { ...page, items: await withSubjects(site.db, page.items) };
    },
  }),
];
