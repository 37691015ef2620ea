import { type Element, type Elements, isElements, type RecordKind, textAt } from '../record';
import type { Draft } from './draft';
import { SCHEMA_VERSIONS } from './elements';

/** What is wrong with a record, in words that quote no value. What the registry's own export has is not judged. */

export function faultsOfWritten(draft: Draft): string[] {
  return draft.written.flatMap((path) => {
    const [text, type] = [draft.get(path), draft.typeAt(path)];
    return text === undefined || type?.fits(text) ? [] : `${path} is not ${type?.what ?? 'known in this schema'}`;
  });
}

function hasText(element: Element | undefined): boolean {
  return typeof element === 'object' ? Object.values(element).some(hasText) : !!element;
}

/** An earlier release stored `xsi:nil` without its prefix, and so it cannot be written again. */
function hasBareNil(element: Element | undefined): boolean {
  return typeof element === 'object' && ('@nil' in element || Object.values(element).some(hasBareNil));
}

function requiredOf(kind: RecordKind, version: string): string[] {
  if (!SCHEMA_VERSIONS.includes(version)) return ['STATUS'];
  if (kind === 'cord') return ['ID', 'BIRTH_DATE', 'STATUS', 'HLA/A', 'HLA/B', 'HLA/DRB1'];
  return [version === '2.1' ? 'ID' : 'GRID', 'BIRTH_DATE', 'SEX', 'STATUS', 'HLA/A', 'HLA/B'];
}

/** WMDA replaces the whole record, so one that is not complete must not go. */
export function gapsOf(kind: RecordKind, version: string, elements: Elements): string[] {
  const has = (path: string): boolean =>
    path.startsWith('HLA/')
      ? isElements(elements.HLA) && hasText(elements.HLA[path.slice('HLA/'.length)])
      : textAt(elements, path) !== undefined;
  return [
    ...requiredOf(kind, version).flatMap((path) => (has(path) ? [] : `${path} is missing`)),
    ...(hasBareNil(elements) ? ['An attribute nil has lost its namespace'] : []),
  ];
}
