import type { Readable } from 'node:stream';
import type { Context } from 'koa';
import { z } from 'zod';
import type { Site } from '../../activities/platform/site.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

type ParameterNames<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParameterNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** `:id` and `:something_id` are numbers. Any other parameter is text. */
export type PathParameters<Path> = {
  [Name in ParameterNames<Path>]: Name extends 'id' | `${string}_id` ? number : string;
};

export const isIdParameter = (name: string) => name === 'id' || name.endsWith('_id');

/** What a route with `response: download` returns. */
export class Download {
  constructor(
    readonly filename: string,
    readonly contentType: string,
    readonly content: Readable | Buffer | string,
  ) {}
}

export const download = z.instanceof(Download);

/** One description of a route serves its checks, its OpenAPI entry and the pages' client types. */
export interface Route<
  Caller,
  Access,
  Verb extends Method = Method,
  Path extends string = string,
  Query extends z.ZodType = z.ZodType,
  Body extends z.ZodType = z.ZodType,
  Response extends z.ZodType = z.ZodType,
> {
  method: Verb;
  path: Path;
  summary: string;
  access?: Access;
  /** For a GET that every role may call, and that shows some of them secrets. It is then audited. */
  showsSecrets?: boolean;
  /** For a POST that changes nothing, and only keeps its input out of URLs. It is not audited. */
  onlyReads?: boolean;
  query?: Query;
  body?: Body;
  /** Says what file the raw request body is. The handler reads it from `ctx.req`. */
  upload?: string;
  /** Fields that it does not name are dropped from the reply, so a row's secrets cannot slip out. */
  response: Response;
  handle(input: {
    site: Site;
    caller: Caller;
    params: PathParameters<Path>;
    query: z.output<Query>;
    body: z.output<Body>;
    ctx: Context;
  }): Promise<z.input<Response>>;
}

export type AnyRoute<Access = unknown> = Route<unknown, Access>;

/** Makes the function that an API's routes are written with. */
export function routeMaker<Caller, Access>(defaults: { access?: Access } = {}) {
  return <
    Verb extends Method,
    Path extends string,
    Response extends z.ZodType,
    Query extends z.ZodType = z.ZodUndefined,
    Body extends z.ZodType = z.ZodUndefined,
  >(
    route: Route<Caller, Access, Verb, Path, Query, Body, Response>,
  ): Route<Caller, Access, Verb, Path, Query, Body, Response> => ({ ...defaults, ...route });
}
