import { audited } from '../../activities/people/operators/audit-log.js';
import { ROLES } from '../../activities/people/operators/tables.js';
import { findOperatorByToken } from '../../activities/people/operators/tokens.js';
import { Refusal } from '../../activities/platform/common/errors.js';
import { both } from '../../activities/platform/common/wording.js';
import type { Api } from '../routing/mount.js';
import { type AnyRoute, download } from '../routing/route.js';
import { addressOf, identify } from '../routing/session.js';
import type { AdminAccess, Operator } from './route.js';

export const adminGuard: Pick<Api<Operator | undefined, AdminAccess>, 'admit' | 'around'> = {
  async admit(site, ctx, route) {
    const needed = route.access ?? (route.method === 'GET' ? 'read_only' : 'operator');
    if (needed === 'anyone') return undefined;

    const operator = await identify(site, ctx, 'admin', findOperatorByToken);
    if (!operator) throw new Refusal(401, 'unauthorized', both('sign in, or send a valid bearer token', '请先登录'));
    if (ROLES.indexOf(operator.role) < ROLES.indexOf(needed)) {
      throw new Refusal(
        403,
        'forbidden',
        both(
          `this needs the role ${needed}, and yours is ${operator.role}`,
          `此操作需要${needed === 'owner' ? '店主' : '操作员'}权限`,
        ),
      );
    }
    return operator;
  },

  around({ site, ctx, caller, params, query, body }, route, handle) {
    if (!caller || !isAudited(route)) return handle();

    const entry = {
      by: caller,
      address: addressOf(site, ctx),
      action: `${route.method} ${route.path}`,
      // Made from the pattern, so that `/Buyers/007` is found under `/buyers/7`.
      path: route.path.replace(/:(\w+)/g, (_, name: string) => String(params[name])),
      details: Object.assign({}, query, body),
    };
    return audited(site, entry, handle);
  },
};

/** Every change, and the reads that take secrets away: files, cards, and whatever is closed to the read-only role alone. */
export function isAudited(route: AnyRoute<AdminAccess>): boolean {
  if (route.onlyReads) return false;
  return (
    route.method !== 'GET' || route.response === download || route.access === 'operator' || route.showsSecrets === true
  );
}
