import Router from '@koa/router';
import type { Context } from 'koa';
import { badRequest, parseOrRefuse } from '../../activities/platform/common/errors.js';
import { isStorable, parseRequestJson } from '../../activities/platform/common/json.js';
import { both } from '../../activities/platform/common/wording.js';
import type { Site } from '../../activities/platform/site.js';
import { openApiDocument } from './openapi.js';
import { parseId, readBody } from './request.js';
import { type AnyRoute, Download, isIdParameter } from './route.js';

export interface Admitted<Caller> {
  site: Site;
  ctx: Context;
  caller: Caller;
  params: Record<string, string | number>;
  query: unknown;
  body: unknown;
}

export interface Api<Caller, Access> {
  title: string;
  prefix: string;
  routes: AnyRoute<Access>[];
  /** Finds who is calling, and refuses those who may not use the route. */
  admit(site: Site, ctx: Context, route: AnyRoute<Access>): Promise<Caller>;
  /** Runs in place of each handler, which it calls. */
  around?(request: Admitted<Caller>, route: AnyRoute<Access>, handle: () => Promise<unknown>): Promise<unknown>;
}

export function mount<Caller, Access>(site: Site, api: Api<Caller, Access>): Router {
  const router = new Router({ prefix: api.prefix });

  router.get('/openapi.json', (ctx) => {
    ctx.body = openApiDocument(api);
  });

  for (const route of api.routes) {
    router.register(route.path, [route.method], async (ctx) => {
      const caller = await api.admit(site, ctx, route);
      const params = readParameters(ctx.params);
      const query = route.query && parseOrRefuse(route.query, readQuery(ctx));
      const body = route.body && parseOrRefuse(route.body, parseRequestJson(await readBody(ctx)) ?? {});

      const request = { site, caller, params, query, body, ctx };
      const handle = () => route.handle(request);
      const result = await (api.around ? api.around(request, route, handle) : handle());
      reply(ctx, route.response.parse(result));
    });
  }
  return router;
}

function readParameters(given: Record<string, string>): Record<string, string | number> {
  return Object.fromEntries(
    Object.entries(given).map(([name, text]) => [
      name,
      isIdParameter(name) ? parseId(text, name) : storable(text, name),
    ]),
  );
}

/** A form's empty filter means no filter. */
function readQuery(ctx: Context): Record<string, string> {
  const given = [...new URLSearchParams(ctx.querystring)].filter(([, text]) => text !== '');
  return Object.fromEntries(given.map(([name, text]) => [name, storable(text, name)]));
}

function storable(text: string, name: string): string {
  if (!isStorable(text))
    throw badRequest(both(`${name}: must not hold a NUL character`, `${name}: 含有无法保存的字符`));
  return text;
}

function reply(ctx: Context, result: unknown): void {
  ctx.set('Cache-Control', 'no-store');
  if (result instanceof Download) {
    ctx.attachment(result.filename);
    ctx.type = result.contentType;
    ctx.body = result.content;
  } else {
    ctx.body = result;
  }
}
