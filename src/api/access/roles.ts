import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { Failure } from '../../common/failure';
import type { Role } from '../../config/settings/tokens';
import type { Caller } from '../../journal/audit';

export type { Caller, Role };
export type Need = Role | 'open';

declare module 'fastify' {
  interface FastifyContextConfig {
    needs?: Need;
    also?: Role;
  }
  interface FastifyRequest {
    /** Set by the gate, on every route that is not open. */
    caller?: Caller;
  }
}

/** Who may call a route, and who `also` may. It goes on the method; a route without it needs `operator`. */
export function Needs(needs: Need, also?: Role): MethodDecorator {
  return RouteConfig({ needs, also });
}

export function needOf(config: { needs?: Need } | undefined): Need {
  return config?.needs ?? 'operator';
}

/** An operator may do all. A hub and a viewer may each do only their own. */
export function may({ role }: Caller, needs: Need, also?: Role): boolean {
  return needs === 'open' || role === 'operator' || role === needs || role === also;
}

/** The `Caller` of a route that is not open. */
export const Who = createParamDecorator((_data: unknown, context: ExecutionContext): Caller => {
  const { caller } = context.switchToHttp().getRequest<FastifyRequest>();
  if (!caller) throw new Failure('INTERNAL', 'An open route has no caller.');
  return caller;
});
