import type { z } from 'zod';
import type { PathParameters } from '../../api/types.js';

export interface RouteShape {
  method: string;
  path: string;
  query?: z.ZodType;
  body?: z.ZodType;
  response: z.ZodType;
}

/** A value after its trip through JSON: dates arrive as text. */
export type Wire<Value> = Value extends Date
  ? string
  : Value extends object
    ? { [Key in keyof Value]: Wire<Value[Key]> }
    : Value;

type Part<Name extends string, Value> = [Value] extends [undefined]
  ? { [Key in Name]?: undefined }
  : Record<never, never> extends Value
    ? { [Key in Name]?: Value }
    : { [Key in Name]: Value };

type InputOf<Route extends RouteShape> = Part<'params', PathParameters<Route['path']>> &
  Part<'query', Wire<z.input<NonNullable<Route['query']>>>> &
  Part<'body', Wire<z.input<NonNullable<Route['body']>>>> & {
    /** The raw body, for a route that takes an upload. */
    file?: Blob;
    headers?: Record<string, string>;
  };

/** An API's routes by name, such as `GET /orders/:id`. */
export type Endpoints<Routes extends RouteShape> = {
  [Route in Routes as `${Route['method']} ${Route['path']}`]: {
    input: InputOf<Route>;
    reply: Wire<z.output<Route['response']>>;
  };
};

export type EndpointTable<Table> = { [Name in keyof Table]: { input: unknown; reply: unknown } };

/** The input may be left out when nothing in it is required. */
export type InputThen<Input, Rest extends unknown[] = []> =
  Record<never, never> extends Input ? [input?: Input, ...Rest] : [input: Input, ...Rest];
