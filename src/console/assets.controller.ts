import { Controller, Get, Header, Redirect } from '@nestjs/common';
import { Needs } from '../api/access/roles';
import { HOME } from './markup/links';
import { BASE } from './style/base';
import { PARTS } from './style/parts';

const STYLE = BASE + PARTS;

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">
<rect width="24" height="24" rx="6" fill="#1c5bb8"/>
<path d="M4 8h16M5 18a7 7 0 0 1 14 0M12 8v3M7 8v5M17 8v5" fill="none" stroke="#fff" stroke-width="1.8" stroke-linecap="round"/>
</svg>`;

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
