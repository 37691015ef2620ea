import { decodeText } from '../../common/charset';

const PROLOGUE = /^(?:\s|<\?[^]*?(?:\?>|$)|<!--[^]*?(?:-->|$))*/;

/** Whether a file that starts like this is for the inventory reader. One with a DTD is, so that it is refused by name. */
export function looksLikeInventory(head: Buffer): boolean {
  const { text } = decodeText(head);
  const root = text.replace(PROLOGUE, '');
  return root === '' ? text.includes('<') : /^<(?:!|(?:[\w.-]+:)?INVENTOR)/.test(root);
}
