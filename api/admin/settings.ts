import { monitorSettings } from '../../activities/oversight/monitor/watches.js';
import { retentionSettings } from '../../activities/oversight/retention/settings.js';
import { generalSettings } from '../../activities/platform/settings/general.js';
import { readSettings, writeSettings } from '../../activities/platform/settings/settings.js';
import { checkoutSettings } from '../../activities/trade/checkout/settings.js';
import { adminRoute } from './route.js';

/** Mail, payouts and reconciliation keep their settings with their other routes. */
export const settingsRoutes = [
  adminRoute({
    method: 'GET',
    path: '/settings/general',
    summary: "The shop's name and time zone",
    response: generalSettings.schema,
    handle: ({ site }) => readSettings(site, generalSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/general',
    summary: "Set the shop's name and time zone",
    access: 'owner',
    body: generalSettings.schema,
    response: generalSettings.schema,
    handle: ({ site, body }) => writeSettings(site, generalSettings, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/settings/monitor',
    summary: 'When stock is low and a purchase is slow',
    response: monitorSettings.schema,
    handle: ({ site }) => readSettings(site, monitorSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/monitor',
    summary: 'Set when stock is low and a purchase is slow',
    access: 'owner',
    body: monitorSettings.schema,
    response: monitorSettings.schema,
    handle: ({ site, body }) => writeSettings(site, monitorSettings, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/settings/checkout',
    summary: 'Whether guests may buy, and the limits on unpaid orders',
    response: checkoutSettings.schema,
    handle: ({ site }) => readSettings(site, checkoutSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/checkout',
    summary: 'Set whether guests may buy, and the limits on unpaid orders',
    access: 'owner',
    body: checkoutSettings.schema,
    response: checkoutSettings.schema,
    handle: ({ site, body }) => writeSettings(site, checkoutSettings, body),
  }),

  adminRoute({
    method: 'GET',
    path: '/settings/retention',
    summary: 'For how many days rows that have no more use are kept',
    response: retentionSettings.schema,
    handle: ({ site }) => readSettings(site, retentionSettings),
  }),

  adminRoute({
    method: 'PUT',
    path: '/settings/retention',
    summary: 'Set for how many days rows that have no more use are kept',
    access: 'owner',
    body: retentionSettings.schema,
    response: retentionSettings.schema,
    handle: ({ site, body }) => writeSettings(site, retentionSettings, body),
  }),
];
