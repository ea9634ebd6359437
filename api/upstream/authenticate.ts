import type { RouterMiddleware } from '@koa/router';
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { Refusal } from '../../activities/platform/common/errors.js';
import { verbatim } from '../../activities/platform/common/wording.js';
import {
  BASE_PATH,
  type HeaderProblem,
  isSignedWith,
  readSignatureHeaders,
} from '../../activities/platform/protocol/signing.js';
import type { Site } from '../../activities/platform/site.js';
import { findPeer, type Peer } from '../../activities/trade/peers/authenticate.js';
import { readBody } from '../routing/request.js';

export interface PeerState {
  peer: Peer;
  body: Buffer;
}

const PRODUCT_LIST = `${BASE_PATH}/products`;

const HEADER_PROBLEMS: Record<HeaderProblem, string> = {
  missing_auth_headers: 'send Dujiao-Next-Api-Key, Dujiao-Next-Timestamp and Dujiao-Next-Signature',
  invalid_timestamp: 'Dujiao-Next-Timestamp must be Unix time in whole seconds',
  timestamp_expired: "Dujiao-Next-Timestamp is more than 60 seconds from this site's clock",
};

export function authenticate(site: Site): RouterMiddleware<PeerState> {
  const countRequest = rateLimiter(site.config.rateLimitPerMinute);

  return async (ctx, next) => {
    const headers = readSignatureHeaders(ctx.headers, site.now());
    if (typeof headers === 'string') throw new Refusal(401, headers, verbatim(HEADER_PROBLEMS[headers]));

    const peer = await findPeer(site, headers.apiKey, { mayPause: ctx.path === PRODUCT_LIST });
    const body = await readBody(ctx);
    if (!isSignedWith(peer.secret, { method: ctx.method, path: ctx.path, body }, headers)) {
      throw new Refusal(401, 'invalid_signature', verbatim('the signature does not match the request'));
    }

    // Counted only now, so that someone who knows the key but not its secret cannot use up its allowance.
    await countRequest?.(peer);

    ctx.state.peer = peer;
    ctx.state.body = body;
    await next();
  };
}

function rateLimiter(perMinute: number) {
  if (perMinute === 0) return undefined;
  const limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });

  return (peer: Peer) =>
    limiter.consume(peer.credentialId).catch((result) => {
      if (!(result instanceof RateLimiterRes)) throw result;
      const seconds = Math.max(1, Math.ceil(result.msBeforeNext / 1000));
      throw new Refusal(429, 'rate_limited', verbatim(`this key may make ${perMinute} requests a minute`), seconds);
    });
}
