import { z } from 'zod';
import { failure } from '../messages/replies';
import { type Description, DESCRIPTIONS } from './descriptions';
import { type Route, routesOf } from './routes';

/** The console's pages are for people, and no part of the API. */
const IS_API = /^\/(api|health|metrics)\b/;
const JSON_TYPE = 'application/json';

type Schema = z.core.JSONSchema.JSONSchema;

function schemaOf(schema: z.ZodType): Schema {
  return z.toJSONSchema(schema, { target: 'openapi-3.0', io: 'input', unrepresentable: 'any' });
}

function content(mediaType: string, schema?: z.ZodType): object {
  return { [mediaType]: schema ? { schema: schemaOf(schema) } : {} };
}

function parametersOf({ params, query }: Route, headers: Description['headers'] = {}): object[] {
  const { properties = {}, required = [] } = query ? schemaOf(query) : {};
  return [
    ...Object.entries(params).map(([name, schema = z.string()]) => {
      return { name, in: 'path', required: true, schema: schemaOf(schema) };
    }),
    ...Object.entries(properties).map(([name, property]) => {
      const { description, ...schema } = property as Schema;
      return { name, in: 'query', required: required.includes(name), description, schema };
    }),
    ...Object.entries(headers).map(([name, description]) => {
      return { name, in: 'header', description, schema: { type: 'string' } };
    }),
  ];
}

function operationOf(route: Route, described: Partial<Description> = {}): object {
  const { summary, reply = JSON_TYPE, headers, empty } = described;
  const { name, needs, also, status } = route;
  const body = route.body ? ([JSON_TYPE, route.body] as const) : described.body;
  const roles = [...new Set([needs, also, 'operator'].filter(Boolean))].join(', ');
  return {
    operationId: name,
    summary,
    description: needs === 'open' ? 'Needs no token.' : `Roles: ${roles}.`,
    security: needs === 'open' ? [] : [{ token: [] }],
    parameters: parametersOf(route, headers),
    requestBody: body && { required: true, content: content(body[0], body[1]) },
    responses: {
      [status]: {
        description: 'Done.',
        content: typeof reply === 'string' ? content(reply) : content(JSON_TYPE, reply),
      },
      204: empty && { description: empty },
      default: { $ref: '#/components/responses/failure' },
    },
  };
}

export function documentOf(controllers: Parameters<typeof routesOf>[0][]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of controllers.flatMap(routesOf).filter(({ path }) => IS_API.test(path))) {
    const { method, path } = route;
    (paths[path] ??= {})[method.toLowerCase()] = operationOf(route, DESCRIPTIONS[`${method} ${path}`]);
  }
  const description = 'A failure. The runbook explains each code.';
  return {
    openapi: '3.0.3',
    info: { title: 'emdis-bridge', version: '1' },
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: { failure: { description, content: content(JSON_TYPE, failure) } },
    },
  };
}
