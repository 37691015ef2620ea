const PLAIN = /^(?:<[A-Z]\w*(?: ?\/)?>|<\/[A-Z]\w*>|[^<>&]+(?=<))+$/;
const SLASH = 0x2f;
const END = 0x3e;

/**
 * Whether one element is well-formed and has only bare tags and text, as nearly every record does. That is several
 * times faster to prove than the general case. False means only that the library's validator has to judge.
 */
export function isPlainElement(xml: string): boolean {
  if (!PLAIN.test(xml)) return false;
  const open: number[] = [];
  for (let at = 0; at >= 0; at = xml.indexOf('<', at)) {
    if (xml.charCodeAt(++at) !== SLASH) {
      const end = xml.indexOf('>', at);
      if (xml.charCodeAt(end - 1) !== SLASH) open.push(at);
      continue;
    }
    let name = open.pop();
    if (name === undefined) return false;
    do if (xml.charCodeAt(++at) !== xml.charCodeAt(name++)) return false;
    while (xml.charCodeAt(at) !== END);
  }
  return open.length === 0;
}
