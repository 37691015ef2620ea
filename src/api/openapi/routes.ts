import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA, PATH_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum';
import { FASTIFY_ROUTE_CONFIG_METADATA } from '@nestjs/platform-fastify/constants';
import type { z } from 'zod';
import { type Need, needOf, type Role } from '../access/roles';

/** What a route's decorators say about it. Its schemas are those of its `checked` pipes. */
export interface Route {
  method: string;
  path: string;
  name: string;
  status: number;
  needs: Need;
  also?: Role;
  params: Record<string, z.ZodType | undefined>;
  query?: z.ZodType;
  body?: z.ZodType;
}

type Arguments = Record<string, { data?: string; pipes?: { schema?: z.ZodType }[] }>;

const read = <Value>(key: string, target: object, name?: string): Value | undefined =>
  (name ? Reflect.getMetadata(key, target, name) : Reflect.getMetadata(key, target)) as Value | undefined;

export function routesOf(controller: { name: string; prototype?: unknown }): Route[] {
  const prototype = controller.prototype as Record<string, object>;
  return Object.getOwnPropertyNames(prototype).flatMap((name): Route | [] => {
    const handler: unknown = Object.getOwnPropertyDescriptor(prototype, name)?.value;
    const verb = typeof handler === 'function' ? read<RequestMethod>(METHOD_METADATA, handler) : undefined;
    if (typeof handler !== 'function' || verb === undefined) return [];
    const given = Object.entries(read<Arguments>(ROUTE_ARGS_METADATA, controller, name) ?? {});
    const schemas = (type: RouteParamtypes): [string, z.ZodType | undefined][] =>
      given.filter(([key]) => key.startsWith(`${type}:`)).map(([, { data = '', pipes }]) => [data, pipes?.[0]?.schema]);
    const config = read<{ needs?: Need; also?: Role }>(FASTIFY_ROUTE_CONFIG_METADATA, handler);
    const parts = [controller, handler].flatMap((one) => (read<string>(PATH_METADATA, one) ?? '').split('/'));
    return {
      method: RequestMethod[verb],
      path: `/${parts.filter(Boolean).join('/')}`.replace(/:(\w+)/g, '{$1}'),
      name: `${controller.name.replace(/Controller$/, '')}_${name}`,
      status: read<number>(HTTP_CODE_METADATA, handler) ?? (verb === RequestMethod.POST ? 201 : 200),
      needs: needOf(config),
      also: config?.also,
      params: Object.fromEntries(schemas(RouteParamtypes.PARAM)),
      query: schemas(RouteParamtypes.QUERY)[0]?.[1],
      body: schemas(RouteParamtypes.BODY)[0]?.[1],
    };
  });
}
