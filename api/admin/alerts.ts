import { z } from 'zod';
import {
  addDestination,
  changeDestination,
  destinationChanges,
  listDestinations,
  newDestination,
  removeDestination,
} from '../../activities/oversight/alerts/destinations.js';
import { testDestination } from '../../activities/oversight/alerts/send-alert.js';
import { shownTarget } from '../../activities/oversight/alerts/targets.js';
import { caseKind } from '../../activities/oversight/monitor/inbox.js';
import { language } from '../../activities/platform/common/language.js';
import { done, emailAddress, OK } from '../../activities/platform/common/schemas.js';
import { pageOf, pageQuery } from '../../activities/platform/db/paging.js';
import { sendTestMail } from '../../activities/platform/mail/mailer.js';
import { changeSmtpSettings, smtpSettings } from '../../activities/platform/mail/smtp-settings.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import { adminRoute } from './route.js';

const destination = z.object({
  id: z.int(),
  name: z.string(),
  language,
  kinds: z.array(caseKind).nullable(),
  is_enabled: z.boolean(),
  target: shownTarget,
  last_sent_at: z.date().nullable(),
  last_error: z.string().nullable().describe('Of the latest attempt'),
  last_error_zh: z.string().nullable(),
});

const shownSmtpSettings = z.object(smtpSettings.schema.omit({ password: true }).shape);

const testResult = z.object({ ok: z.boolean(), problem: z.string().nullable(), problem_zh: z.string().nullish() });

export const alertRoutes = [
  adminRoute({
    method: 'GET',
    path: '/alert-destinations',
    summary: 'Where alerts go',
    query: pageQuery,
    response: pageOf(destination),
    handle: ({ site, query }) => listDestinations(site, query),
  }),

  adminRoute({
    method: 'POST',
    path: '/alert-destinations',
    summary: 'Send alerts to a webhook, a Telegram chat or an email address',
    access: 'owner',
    body: newDestination,
    response: destination,
    handle: ({ site, body }) => addDestination(site, body),
  }),

  adminRoute({
    method: 'PATCH',
    path: '/alert-destinations/:id',
    summary: 'Change an alert destination',
    access: 'owner',
    body: destinationChanges,
    response: destination,
    handle: ({ site, params, body }) => changeDestination(site, params.id, body),
  }),

  adminRoute({
    method: 'DELETE',
    path: '/alert-destinations/:id',
    summary: 'Remove an alert destination',
    access: 'owner',
    response: done,
    handle: ({ site, params }) => removeDestination(site, params.id).then(() => OK),
  }),

  adminRoute({
    method: 'POST',
    path: '/alert-destinations/:id/test',
    summary: 'Send a test alert, and say what is wrong',
    response: testResult,
    handle: ({ site, params }) => testDestination(site, params.id),
  }),

  adminRoute({
    method: 'GET',
    path: '/settings/smtp',
    summary: 'The mail server',
    response: shownSmtpSettings,
    handle: ({ site }) => readSettings(site, smtpSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/smtp',
    summary: 'Set the mail server',
    access: 'owner',
    body: smtpSettings.schema,
    response: shownSmtpSettings,
    handle: ({ site, body }) => changeSmtpSettings(site, body),
  }),

  adminRoute({
    method: 'POST',
    path: '/settings/smtp/test',
    summary: 'Send a test mail, and say what is wrong',
    access: 'owner',
    body: z.strictObject({ to: emailAddress }),
    response: testResult,
    handle: ({ site, body }) => sendTestMail(site, body.to),
  }),
];
