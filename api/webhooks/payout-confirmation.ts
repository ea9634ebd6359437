import Router from '@koa/router';
import { answerConfirmation, CONFIRMATION_PATH } from '../../activities/money/payouts/confirmation.js';
import type { Site } from '../../activities/platform/site.js';
import { parseId, readBody } from '../routing/request.js';

const PATH = `${CONFIRMATION_PATH}/:channel_id/:token`;
const MAX_BODY_BYTES = 4096;

/** TetherU asks for cross-origin access. The URL is the only credential, so allowing any origin gives nothing away. */
const HEADERS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Allow-Methods': 'POST, OPTIONS',
  'Access-Control-Allow-Headers': '*',
  'Cache-Control': 'no-store',
};

export function payoutConfirmationRouter(site: Site): Router {
  const router = new Router();

  router.options(PATH, (ctx) => {
    ctx.set(HEADERS);
    ctx.status = 204;
  });

  router.post(PATH, async (ctx) => {
    ctx.set(HEADERS);
    const channelId = parseId(ctx.params.channel_id, 'channel_id');
    const reply = await answerConfirmation(
      site,
      channelId,
      ctx.params.token ?? '',
      await readBody(ctx, MAX_BODY_BYTES),
    );
    ctx.status = reply.status;
    ctx.type = reply.contentType;
    ctx.body = reply.body;
  });
  return router;
}
