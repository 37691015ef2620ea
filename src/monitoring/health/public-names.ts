import type { Mappings } from '../../config/mapping';
import type { Trouble } from '../../runtime/troubles';

/** The status and the metrics are open, so they repeat no name that a sender chose, and no id. */

export const UNKNOWN = 'unknown';

export function partnerName({ partners }: Pick<Mappings, 'partners'>, given: string): string {
  return partners.some(({ hubCode }) => hubCode === given) ? given : UNKNOWN;
}

/** A query, or a step of a path that has a digit and is not a version such as `v2`. */
const ID_IN_PATH = /\?[^\s]*[^\s.,]|(?<=\/)(?!v\d+\b)[\w%-]*\d[\w%-]*/g;

/** The path of a failed call to WMDA can hold the id of a patient or a search. The log has the whole text. */
export function withoutIds(trouble: Trouble): Trouble {
  return trouble.code.startsWith('WMDA_') ? { ...trouble, cause: trouble.cause.replace(ID_IN_PATH, '…') } : trouble;
}
