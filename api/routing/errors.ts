import type { Middleware } from 'koa';
import type { Logger } from 'pino';
import { messageOf, Refusal } from '../../activities/platform/common/errors.js';
import { both } from '../../activities/platform/common/wording.js';
import { asPassingTrouble } from '../../activities/platform/db/trouble.js';

/** Gives every failure the protocol's envelope, and keeps the cause of a 500 in the log. */
export function answerFailures(log: Logger): Middleware {
  return async (ctx, next) => {
    try {
      await next();
      if (ctx.status === 404 && ctx.body === undefined) {
        throw new Refusal(404, 'not_found', both(`there is no route for this ${ctx.method} request`, '没有这个接口'));
      }
    } catch (error) {
      const refusal =
        error instanceof Refusal
          ? error
          : (asPassingTrouble(error) ??
            new Refusal(500, 'internal_error', both('internal server error', '服务器内部错误')));

      // The route's pattern, not its path, and the stack, not the error's fields: either could hold a secret.
      if (refusal !== error) {
        const cause = error instanceof Error ? error.stack : messageOf(error);
        log.error({ method: ctx.method, route: ctx.routerPath, cause }, 'a request failed');
      }

      if (refusal.retryAfterSeconds) ctx.set('Retry-After', String(refusal.retryAfterSeconds));
      const inChinese = ctx.get('Accept-Language').startsWith('zh') && { error_message_zh: refusal.wording.zh };
      ctx.status = refusal.status;
      ctx.body = { ok: false, error_code: refusal.code, error_message: refusal.message, ...inChinese };
    }
  };
}
