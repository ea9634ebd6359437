import type { Middleware } from 'koa';
import { oldNoticeAddresses, receiveLateNotice } from '../../activities/oversight/importing/late-notices.js';
import { messageOf } from '../../activities/platform/common/errors.js';
import { readSettings } from '../../activities/platform/settings/settings.js';
import type { Site } from '../../activities/platform/site.js';
import { readBody } from '../routing/request.js';

const MAX_NOTICE_BYTES = 64 * 1024;

/** Gateways' notices at the addresses of a shop that was imported. Mount it after the routes, and before the pages. */
export function noticesAtOldPaths(site: Site): Middleware {
  return async (ctx, next) => {
    // Epay notifies by GET. Pages are spared the look-up.
    const mayBeNotice = ctx.method === 'POST' || (ctx.method === 'GET' && ctx.query.sign !== undefined);
    const old = mayBeNotice ? await readSettings(site, oldNoticeAddresses) : undefined;
    if (!old?.paths.includes(ctx.path)) return next();

    // The usual error envelope holds "ok", which a gateway would take for an acknowledgement.
    const request = { path: ctx.path, query: ctx.querystring, headers: ctx.headers };
    const reply = await readBody(ctx, MAX_NOTICE_BYTES)
      .then((body) => receiveLateNotice(site, old.channel_ids, { ...request, body }))
      .catch((error) => void site.log.warn({ reason: messageOf(error) }, 'a notice at an old path was not taken'));

    ctx.set('Cache-Control', 'no-store');
    ctx.status = reply?.status ?? 400;
    ctx.type = reply?.contentType ?? 'text/plain';
    ctx.body = reply?.body ?? 'fail';
  };
}
