import type { SignedInBuyer } from '../../activities/people/buyers/sign-in.js';
import { routeMaker } from '../routing/route.js';

export type { SignedInBuyer };

export type ShopAccess = 'buyer' | 'anyone';

export const buyerRoute = routeMaker<SignedInBuyer, 'buyer'>({ access: 'buyer' });

export const shopRoute = routeMaker<SignedInBuyer | undefined, 'anyone'>({ access: 'anyone' });
