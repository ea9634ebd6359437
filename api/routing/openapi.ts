import { z } from 'zod';
import { type AnyRoute, download, isIdParameter } from './route.js';

const FILE = { '*/*': { schema: { type: 'string', format: 'binary' } } };

const failure = z.object({
  ok: z.literal(false),
  error_code: z.string(),
  error_message: z.string(),
  error_message_zh: z.string().optional().describe('Sent when `Accept-Language` asks for Chinese'),
});

export function openApiDocument({ title, prefix, routes }: { title: string; prefix: string; routes: AnyRoute[] }) {
  const paths: Record<string, Record<string, unknown>> = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route) };
  }

  return {
    openapi: '3.1.0',
    info: { title, version: '1' },
    servers: [{ url: prefix }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: { failure: { description: 'Refused, with the cause', content: asJson(failure, 'output') } },
    },
  };
}

function operationOf(route: AnyRoute) {
  return {
    summary: route.summary,
    tags: [route.path.split('/')[1]],
    'x-access': route.access,
    security: route.access === 'anyone' ? [] : [{ token: [] }],
    parameters: [...pathParameters(route.path), ...queryParameters(route.query)],
    requestBody: route.upload
      ? { description: route.upload, content: FILE }
      : route.body && { content: asJson(route.body, 'input') },
    responses: {
      200: { description: 'Done', content: route.response === download ? FILE : asJson(route.response, 'output') },
      default: { $ref: '#/components/responses/failure' },
    },
  };
}

function pathParameters(path: string) {
  return Array.from(path.matchAll(/:(\w+)/g), ([, name = '']) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: isIdParameter(name) ? 'integer' : 'string' },
  }));
}

function queryParameters(query: z.ZodType | undefined) {
  const { properties = {}, required = [] } = query ? jsonSchemaOf(query, 'input') : {};
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
}

function asJson(schema: z.ZodType, io: 'input' | 'output') {
  return { 'application/json': { schema: jsonSchemaOf(schema, io) } };
}

export function jsonSchemaOf(schema: z.ZodType, io: 'input' | 'output'): z.core.JSONSchema.BaseSchema {
  const { $schema: _dialect, ...generated } = z.toJSONSchema(schema, {
    io,
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      if (zodSchema._zod.def.type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
    },
  });
  return generated;
}
