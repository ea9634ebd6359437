import { z } from 'zod';
import {
  backupSettings,
  listBackups,
  requestBackup,
  saveBackupSettings,
} from '../../activities/oversight/backup/scheduled.js';
import { done, OK } from '../../activities/platform/common/schemas.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import { adminRoute } from './route.js';

export const backupRoutes = [
  adminRoute({
    method: 'GET',
    path: '/backups',
    summary: 'The backups in the folder, newest first',
    response: z.object({
      folder: z.string().nullable().describe('With none, no backups are made'),
      items: z.array(z.object({ name: z.string(), bytes: z.int(), written_at: z.date() })),
    }),
    handle: async ({ site }) => ({ folder: site.config.backupFolder ?? null, items: await listBackups(site) }),
  }),

  adminRoute({
    method: 'POST',
    path: '/backups',
    summary: 'Start a backup now',
    // Each one pushes the oldest out.
    access: 'owner',
    response: done,
    handle: ({ site }) => requestBackup(site).then(() => OK),
  }),

  adminRoute({
    method: 'GET',
    path: '/settings/backups',
    summary: 'How often the database is backed up, and how many backups are kept',
    response: backupSettings.schema,
    handle: ({ site }) => readSettings(site, backupSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/backups',
    summary: 'Set how often the database is backed up, and how many backups are kept',
    access: 'owner',
    body: backupSettings.schema,
    response: backupSettings.schema,
    handle: ({ site, body }) => saveBackupSettings(site, body),
  }),
];
