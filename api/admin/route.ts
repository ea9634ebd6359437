import type { Role } from '../../activities/people/operators/tables.js';
import type { Operator } from '../../activities/people/operators/tokens.js';
import { routeMaker } from '../routing/route.js';

export type { Operator };

/** The least role that may call a route. Left out, it is `read_only` for a GET and `operator` for the rest. */
export type AdminAccess = Role | 'anyone';

export const adminRoute = routeMaker<Operator, Role>();

export const openAdminRoute = routeMaker<Operator | undefined, 'anyone'>({ access: 'anyone' });
