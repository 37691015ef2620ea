import { Controller, Get, Header, Redirect } from '@nestjs/common';
import { Needs } from '../api/access/roles';
import { HOME } from './markup/links';
import { ICON, STYLE } from './style';

/** All that a page loads, and the way to the front page. */
@Controller()
export class AssetsController {
  @Get('/')
  @Needs('open')
  @Redirect(HOME, 302)
  root(): void {}

  @Get(`${HOME}/style.css`)
  @Needs('open')
  @Header('content-type', 'text/css; charset=utf-8')
  style(): string {
    return STYLE;
  }

  @Get(`${HOME}/icon.svg`)
  @Needs('open')
  @Header('content-type', 'image/svg+xml')
  icon(): string {
    return ICON;
  }
}
