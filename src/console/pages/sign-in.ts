import { html } from '../markup/html';
import { link } from '../markup/links';
import { framed, postForm } from './layout';

export function signInPage(formToken: string, next: string, hasProvider: boolean, fault?: string): string {
  const fields = html`<h1>Sign in</h1>
    ${fault && html`<p class="notice bad" role="alert">${fault}</p>`}
    ${hasProvider && html`<a class="button primary" href="${link(['sso'], { next })}">Sign in with your organisation's account</a>`}
    <input type="hidden" name="next" value="${next}" />
    <label>
      Token
      <input name="token" type="password" autocomplete="current-password" aria-describedby="hint" required autofocus />
    </label>
    <p id="hint" class="soft">
      Paste a viewer's or an operator's token. What you look at and do is kept in the audit trail under its name.
    </p>
    <button class="${hasProvider ? '' : 'primary'}">Sign in</button>`;
  const body = html`<div class="narrow">${postForm(['sign-in'], formToken, 'card stack', fields)}</div>`;
  return framed({ title: 'Sign in', body });
}
