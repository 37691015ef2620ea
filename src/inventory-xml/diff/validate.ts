import { type Element, type Elements, isElements, type RecordKind, textAt } from '../record';
import type { Draft } from './draft';
import { SCHEMA_VERSIONS } from './elements';

/** What is wrong with a record, in words that quote no value. What the registry's own export has is not judged. */

export function faultsOfWritten(draft: Draft): string[] {
  const faults = draft.written.flatMap((path) => {
    const [text, type, parent] = [draft.get(path), draft.typeAt(path), path.replace(/\/FIELD\d$/, '')];
    if (parent !== path && !draft.get(`${parent}/FIELD1`)) return `${parent} has FIELD2 without FIELD1`;
    return text === undefined || type?.fits(text) ? [] : `${path} is not ${type?.what ?? 'known in this schema'}`;
  });
  return [...new Set(faults)];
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
