import { check } from '../api/http/checked';
import { donorLinkBody, retryBody, rowId } from '../api/messages/bodies';
import { Failure } from '../common/failure';
import type { Mappings } from '../config/mapping';
import type { Sql } from '../database/database';
import type { Preview } from '../repairs/preview';
import { donorsNamed } from './donor-ids';
import { correct } from '../repairs/correct';
import { linkDonor } from '../repairs/link';
import type { Work } from '../repairs/operator-actions';
import { closeRequest } from '../repairs/request-actions';
import { type Retried, retryHeld, retryMany } from '../repairs/retry';
import { html, type Part } from './markup/html';
import { link } from './markup/links';
import { counted } from './markup/times';
import { correctionForm, linkForm } from './pages/mending';

/** The actions that are shown before they are done. Each reads its form, and says what it is about to do. */

export interface MendingAction {
  title: string;
  button: string;
  /** Gives words about what it has done, or would. */
  work: Work<Part>;
  /** The page that it began on, and ends on. */
  back: string;
  /** The preview is what the operator came to see. */
  unfolded?: boolean;
  /** Why it is not done after all, given what it would lead to. */
  objection?(preview: Preview): string | undefined;
  /** A form for another try. */
  below?(sql: Sql): Part | Promise<Part>;
}

function chosen(form: URLSearchParams): string[] {
  const ids = [...new Set(form.get('all')?.split(',') ?? form.getAll('id'))];
  if (ids.length === 0) throw new Failure('BAD_REQUEST', 'Tick at least one box.');
  return ids.map((id) => check(rowId, id));
}

function retried({ retried: ids, skipped }: Retried): Part {
  return html`<p>${counted(ids.length, 'message')} will be tried again.</p>
    ${skipped.slice(0, 20).map(({ id, cause }) => html`<p><a href="${link(['messages', id])}">#${id}</a> stays as it is: ${cause}</p>`)}
    ${skipped.length > 20 && html`<p>So do ${skipped.length - 20} more.</p>`}`;
}

export const MENDING_ACTIONS: Record<
  string,
  (form: URLSearchParams, formToken: string, mappings: Mappings) => MendingAction
> = {
  retry(form) {
    const ids = chosen(form);
    return {
      title: 'Retry messages',
      button: 'Retry',
      back: link(),
      work: async (repair) => retried(await retryMany(repair, ids)),
    };
  },

  'retry-held'(form) {
    const { code } = check(retryBody, { code: form.get('code') });
    return {
      title: `Retry all that are held with ${code}`,
      button: 'Retry',
      back: link(),
      work: async (repair) => retried(await retryHeld(repair, code)),
    };
  },

  close(form) {
    const ids = chosen(form);
    const work: Work<Part> = async (repair) => {
      for (const id of ids) await closeRequest(repair, id);
      const names = ids.map((id) => repair.batch.facts.correlation(id)?.refCode).join(', ');
      return html`<p>${counted(ids.length, 'request')} will be closed, and listed as answered: ${names}.</p>`;
    };
    return {
      title: 'Close requests',
      button: 'Close',
      back: link(ids.length > 1 ? ['requests'] : ['correlations', ...ids]),
      work,
    };
  },

  link(form, formToken, { local, partners }) {
    const message = check(rowId, form.get('message'));
    const connectId = form.get('connectId')?.trim() ?? '';
    // A GRID with a slip in it must not pass for a cord unit's id.
    const isMeantAsGrid = /^\d{4}[0-9A-Z]{13,16}$/i.test(connectId.replaceAll(' ', ''));
    const given = {
      donorId: form.get('donorId'),
      [isMeantAsGrid ? 'grid' : 'cordId']: connectId,
      replace: form.has('replace'),
      owner: form.get('owner') || undefined,
    };
    const { donorId: id, grid, cordId = '', ...rest } = check(donorLinkBody, given);
    const owners = [local, ...partners].map(({ hubCode }) => hubCode);
    const work: Work<Part> = async (repair) => {
      const {
        owner,
        replaced,
        retried: ids,
      } = await linkDonor(repair, {
        id,
        type: grid ? 'adult' : 'cbu',
        connectId: grid ?? cordId,
        ...rest,
      });
      return html`<p>
          ${owner}'s ${grid ? 'donor' : 'cord unit'} <strong>${id}</strong> will be linked to
          <strong>${grid ?? cordId}</strong>.
          ${replaced && 'This replaces an earlier link, and the details that were stored under that are forgotten.'}
        </p>
        ${!ids.includes(message) && html`<p class="notice warn">Message #${message}, from which you came, is not among the held ones that this retries. Check both ids.</p>`}`;
    };
    return {
      title: 'Link a donor',
      button: 'Link',
      back: link(['messages', message]),
      work,
      async below(sql) {
        const typed = { id, connectId: grid ?? cordId };
        const directory = await donorsNamed(sql, owners, [id], typed.connectId);
        return linkForm(message, { source: 'Your form', message: typed, directory, owners }, formToken);
      },
    };
  },

  correct(form, formToken) {
    const [id, text] = [check(rowId, form.get('message')), form.get('text') ?? ''];
    return {
      title: 'Correct a statement',
      button: 'Send it as corrected',
      back: link(['messages', id]),
      work: (repair) => correct(repair, id, text).then(() => html`<pre>${text}</pre>`),
      unfolded: true,
      // The hub would be told of a correction that the partner never gets.
      objection({ stopped }) {
        const own = stopped.find((entry) => entry.id === id && entry.state !== 'waiting');
        return own && `It would be ${own.state} even so: ${own.cause}.`;
      },
      below: () => correctionForm(id, text, formToken),
    };
  },
};
