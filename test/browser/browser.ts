import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Locator, type Page } from 'playwright-core';
import { onCleanUp } from '../support/cleanup';
import { ROOT } from '../support/program';

const QUIET = ['background-networking', 'component-update', 'sync', 'quic'].map((what) => `--disable-${what}`);
const WIDE = { width: 1200, height: 760 };
const AXE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (!found) throw new Error(`Install Chromium: none of ${names.join(', ')} is on PATH.`);
  return found;
}

/** Somebody at a browser, who has no mouse. */
export class User {
  /** Console errors, dialogs and requests to another origin. */
  readonly faults: string[] = [];

  private constructor(readonly page: Page) {}

  static async at(origin: string): Promise<User> {
    const browser = await chromium.launch({ executablePath: findChromium(), args: [...QUIET, '--no-first-run'] });
    onCleanUp(() => browser.close());
    const user = new User(await browser.newPage({ viewport: WIDE, baseURL: origin }));
    const { page, faults } = user;
    page.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`dialog ${dialog.message()}`) && dialog.dismiss());
    await page.route(
      (url) => url.origin !== origin,
      (route) => faults.push(`request to ${route.request().url()}`) && route.abort(),
    );
    return user;
  }

  /** Fails unless Tab reaches the element, and the focus shows there. */
  async tabTo(target: Locator): Promise<void> {
    for (let presses = 0; presses < 120; presses++) {
      if (await target.evaluate((element: any) => element.matches(':focus'))) {
        const outline = await this.page.evaluate('getComputedStyle(document.activeElement).outlineStyle');
        return expect(outline).toBe('solid');
      }
      await this.page.keyboard.press('Tab');
    }
    throw new Error(`Tab does not reach ${target}.`);
  }

  async type(label: string, text: string): Promise<void> {
    await this.tabTo(this.page.getByLabel(label));
    await this.page.keyboard.insertText(text);
  }

  async enter(): Promise<void> {
    await Promise.all([this.page.waitForEvent('load'), this.page.keyboard.press('Enter')]);
  }

  async choose(role: 'link' | 'button', name: string | RegExp): Promise<void> {
    await this.tabTo(this.page.getByRole(role, { name, exact: true }).first());
    await this.enter();
  }

  text(): Promise<string> {
    return this.page.getByRole('main').innerText();
  }

  /** Pictures the page wide and light, then narrow and dark. Neither may scroll sideways, and axe-core must find nothing. */
  async look(name: string): Promise<void> {
    const views = [
      ['narrow-dark', 'dark', { width: 375, height: 700 }],
      ['wide-light', 'light', WIDE],
    ] as const;
    await this.page.evaluate(AXE);
    for (const [view, colorScheme, size] of views) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.setViewportSize(size);
      expect(await this.page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(size.width);
      // Without `preload`, it would fetch the style sheet, which the pages allow no script.
      const { violations }: any = await this.page.evaluate('axe.run({ preload: false })');
      expect(
        violations.flatMap(({ id, nodes }: any) => nodes.map(({ html }: any) => `${name} ${view} ${id} ${html}`)),
      ).toEqual([]);
      // Hiding the caret would take an inline style, which the pages forbid.
      await this.page.screenshot({
        path: join(ROOT, 'screenshots', `${name}.${view}.png`),
        fullPage: true,
        caret: 'initial',
      });
    }
  }
}
