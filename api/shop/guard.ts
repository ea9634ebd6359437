import { findBuyerByToken } from '../../activities/people/buyers/sign-in.js';
import { Refusal } from '../../activities/platform/common/errors.js';
import { both } from '../../activities/platform/common/wording.js';
import type { Api } from '../routing/mount.js';
import { bearerToken } from '../routing/request.js';
import { identify } from '../routing/session.js';
import type { ShopAccess, SignedInBuyer } from './route.js';

/** These replace whatever sign-in came with them. */
const WAYS_IN = ['/register', '/sign-in'];

export const shopGuard: Pick<Api<SignedInBuyer | undefined, ShopAccess>, 'admit'> = {
  async admit(site, ctx, route) {
    if (WAYS_IN.includes(route.path)) return undefined;
    const buyer = await identify(site, ctx, 'shop', findBuyerByToken);

    // A script whose token has ended must hear so, and not go on buying as a guest. A browser's old cookie is ignored.
    if (!buyer && bearerToken(ctx))
      throw new Refusal(401, 'unauthorized', both('the token is not valid; sign in again', '登录已失效，请重新登录'));
    if (!buyer && route.access !== 'anyone') throw new Refusal(401, 'unauthorized', both('sign in first', '请先登录'));
    return buyer;
  },
};
