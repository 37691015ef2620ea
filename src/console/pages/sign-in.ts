import { html } from '../markup/html';
import { framed, postForm } from './layout';

export function signInPage(formToken: string, next: string, fault?: string): string {
  const fields = html`<h1>Sign in</h1>
    ${fault && html`<p class="notice bad" role="alert">${fault}</p>`}
    <input type="hidden" name="next" value="${next}" />
    <label>
      Token
      <input name="token" type="password" autocomplete="current-password" aria-describedby="hint" required autofocus />
    </label>
    <p id="hint" class="soft">
      Paste a viewer's or an operator's token. What you look at and do is kept in the audit trail under its name.
    </p>
    <button class="primary">Sign in</button>`;
  const body = html`<div class="narrow">${postForm(['sign-in'], formToken, 'card stack', fields)}</div>`;
  return framed({ title: 'Sign in', body });
}
