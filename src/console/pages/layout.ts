import { type Html, html, type Part } from '../markup/html';
import { link } from '../markup/links';
import type { Session } from '../session/sessions';

const SECTIONS = {
  Attention: [],
  Requests: ['requests'],
  Reservations: ['reservations'],
  Partners: ['partners'],
  Today: ['today'],
  Search: ['search'],
  Attachments: ['attachments'],
  Alerts: ['alerts'],
};

export interface Page {
  /** It stays in the browser's history, so it names no patient. */
  title: string;
  body: Html;
}

/** The only way to a form that posts, so none lacks its token. */
export function postForm(path: string[], formToken: string, look: string, fields: Part, withFiles = false): Html {
  return html`<form
    method="post"
    action="${link(path)}"
    class="${look}"
    ${withFiles && html`enctype="multipart/form-data"`}
  >
    <input type="hidden" name="csrf" value="${formToken}" />${fields}
  </form>`;
}

function menu(title: string, { caller, formToken }: Session): Html {
  const links = Object.entries(SECTIONS).map(
    ([name, path]) => html`<a href="${link(path)}" ${name === title && html`aria-current="page"`}>${name}</a>`,
  );
  const who = caller.name === caller.role ? caller.name : `${caller.name} (${caller.role})`;
  const signOut = html`<span class="soft">${who}</span><button>Sign out</button>`;
  return html`<nav aria-label="Sections">${links}</nav>
    ${postForm(['sign-out'], formToken, '', signOut)}`;
}

export function framed({ title, body }: Page, session?: Session): string {
  const icon = link(['icon.svg']);
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · emdis-bridge</title>
        <link rel="stylesheet" href="${link(['style.css'])}" />
        <link rel="icon" href="${icon}" />
      </head>
      <body>
        <a class="skip" href="#main">Skip to content</a>
        <header class="top">
          <div>
            <span class="brand"><img src="${icon}" alt="" width="22" height="22" />emdis-bridge</span>
            ${session && menu(title, session)}
          </div>
        </header>
        <main id="main" tabindex="-1">${body}</main>
      </body>
    </html>`.toString();
}
