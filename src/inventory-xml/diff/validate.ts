import { type Element, type Elements, isElements, textAt } from '../record';
import { type Group, isGroup, type Layout } from './elements';
import type { ValueType } from './values';

const NAME = /^[A-Za-z_][\w.-]{0,39}$/;

function* faultsIn(element: Element, type: ValueType | Group, path: string, xsd: boolean): Iterable<string> {
  if (element === '') return;
  if (Array.isArray(element)) yield `${path} is repeated`;
  else if (!isGroup(type)) {
    if (isElements(element) || !type.fits(element)) yield `${path} is not ${type.what}`;
  } else if (!isElements(element)) yield `${path} has text in place of elements`;
  else {
    if (textAt(element, 'FIELD2') && !textAt(element, 'FIELD1')) yield `${path} has FIELD2 without FIELD1`;
    for (const [name, child] of Object.entries(element)) {
      const [known, place] = [type.get(name), path ? `${path}/${name}` : name];
      if (known) yield* faultsIn(child, known, place, xsd);
      else if (!NAME.test(name)) yield `${path || 'The record'} has an attribute or stray text`;
      else if (!xsd) yield `${place} is unknown, and can be checked only with WMDA_UPLOAD_XSD_FILE`;
    }
  }
}

/** What is wrong with a record, in words that quote no value. With `xsd`, unknown elements are left for that to judge. */
export function recordFaults(elements: Elements, layout: Layout, xsd = false): string[] {
  const isTyped = (locus: string): boolean =>
    ['SER', 'DNA'].some((method) => textAt(elements, 'HLA', locus, method, 'FIELD1'));
  return [
    ...layout.required.filter((name) => !elements[name]).map((name) => `${name} is missing`),
    ...layout.loci.filter((locus) => !isTyped(locus)).map((locus) => `HLA/${locus} is missing`),
    ...faultsIn(elements, layout.elements, '', xsd),
  ];
}
