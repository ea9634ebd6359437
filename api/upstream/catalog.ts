import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import type { Site } from '../../activities/platform/site.js';
import {
  listPeerCategories,
  listPeerProducts,
  type PeerListing,
  readPeerProduct,
} from '../../activities/trade/catalog/peer-view.js';
import { parseId } from '../routing/request.js';
import type { PeerState } from './authenticate.js';
import { ReplyCache } from './reply-cache.js';

const DEFAULT_PAGE_SIZE = 20;
const MAX_PAGE_SIZE = 100;
const MAX_PAGE = 1_000_000_000;

// Real clients do not escape the plus of an offset, so it arrives as a space.
const RFC_3339 = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,9})?)(Z|[-+ ]\d\d:\d\d)$/i;

export function addCatalogRoutes(router: Router<PeerState>, site: Site): void {
  const cache = new ReplyCache();

  async function reply(ctx: RouterContext<PeerState>, request: unknown, render: () => Promise<object>) {
    const { level, pricingChangedAt, catalogVersion } = ctx.state.peer;
    const key = JSON.stringify([request, level, pricingChangedAt.getTime()]);

    const body = await cache.get(key, catalogVersion, async () => ({ ok: true, ...(await render()) }));
    ctx.set('Content-Type', 'application/json; charset=utf-8');
    ctx.body = body;
  }

  router.get('/categories', (ctx) =>
    reply(ctx, 'categories', async () => ({ categories: await listPeerCategories(site) })),
  );

  router.get('/products', (ctx) => {
    const listing = readListing(new URLSearchParams(ctx.querystring));
    return reply(ctx, listing, () => listPeerProducts(site, ctx.state.peer, listing));
  });

  router.get('/products/:id', (ctx) => {
    const id = parseId(ctx.params.id, 'id');
    return reply(ctx, id, async () => ({ product: await readPeerProduct(site, ctx.state.peer, id) }));
  });
}

/** Nothing here is ever refused: a real client would stop syncing. */
function readListing(query: URLSearchParams): PeerListing {
  return {
    page: clamped(query.get('page'), MAX_PAGE) ?? 1,
    pageSize: clamped(query.get('page_size'), MAX_PAGE_SIZE) ?? DEFAULT_PAGE_SIZE,
    includeInactive: query.get('include_inactive') === 'true',
    updatedAfter: readMoment(query.get('updated_after')),
  };
}

/** Zero is how a Go client writes "not set". */
function clamped(text: string | null, max: number): number | undefined {
  return text && /^\d+$/.test(text) && Number(text) > 0 ? Math.min(Number(text), max) : undefined;
}

function readMoment(text: string | null): Date | undefined {
  const [, time, zone] = RFC_3339.exec(text ?? '') ?? [];
  const moment = new Date(time && zone ? (time + zone.replace(' ', '+')).toUpperCase() : Number.NaN);
  return Number.isNaN(moment.getTime()) ? undefined : moment;
}
