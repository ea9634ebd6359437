import type { Context, Middleware } from 'koa';
import { Refusal } from '../../activities/platform/common/errors.js';
import type { Site } from '../../activities/platform/site.js';
import { isCallbackPath, receiveCallback } from '../../activities/trade/procurement/receiver.js';
import { readBody } from '../routing/request.js';

export async function answerCallback(site: Site, ctx: Context): Promise<void> {
  try {
    await receiveCallback(site, ctx.headers, (maxBytes) => readBody(ctx, maxBytes));
    ctx.body = { ok: true, message: 'received' };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    ctx.body = { ok: false, message: error.message };
  }
}

/** Takes callbacks at the path of a connection's own `callback_url`, such as one kept from a shop that moved here. */
export function callbacksAtOtherPaths(site: Site): Middleware {
  return async (ctx, next) => {
    const apiKey = ctx.method === 'POST' && ctx.get('Dujiao-Next-Api-Key');
    return apiKey && (await isCallbackPath(site, apiKey, ctx.path)) ? answerCallback(site, ctx) : next();
  };
}
