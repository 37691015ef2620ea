import { Controller, Get } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Needs } from '../access/roles';

@Controller('api/v1')
export class OpenApiController {
  private document?: object;

  constructor(private readonly modules: ModulesContainer) {}

  /** Made at the first call, so that the gateway's start pays nothing for it. */
  @Get('openapi.json')
  @Needs('viewer', 'hub')
  async openApi(): Promise<object> {
    const { documentOf } = await import('./document.js');
    const controllers = [...this.modules.values()].flatMap((module) => [...module.controllers.values()]);
    return (this.document ??= documentOf(controllers.flatMap(({ metatype }) => metatype ?? [])));
  }
}
