import type { Element, Elements } from '../record';

/** What the library gives with `preserveOrder`: one name with its children, or `#text`, and the attributes under `:@`. */
export type OrderedNode = Record<string, unknown>;

export function hasRepeats(element: Element | undefined): boolean {
  if (typeof element !== 'object') return false;
  if (Array.isArray(element)) return true;
  for (const name in element) if (hasRepeats(element[name])) return true;
  return false;
}

/** An element loses its namespace prefix. An attribute keeps it, since `nil` does not mean `xsi:nil`. */
export function fromOrdered(nodes: readonly OrderedNode[], attributes: Elements = {}): string | Elements {
  const children = new Map<string, (string | Elements)[]>();
  const order: string[] = [];
  let text = '';
  for (const { ':@': own, ...node } of nodes) {
    const [[written, content] = ['#text', '']] = Object.entries(node);
    if (written === '#text') {
      text += content as string;
      continue;
    }
    const name = written.slice(written.indexOf(':') + 1);
    const child = fromOrdered(content as OrderedNode[], own as Elements | undefined);
    if (!children.get(name)?.push(child)) children.set(name, [child]);
    order.push(name);
  }
  if (order.length === 0 && Object.keys(attributes).length === 0) return text;
  const runs = order.filter((name, at) => name !== order[at - 1]);
  return {
    ...Object.fromEntries([...children].map(([name, all]) => [name, all.length > 1 ? all : (all[0] as Element)])),
    ...(text && { '#text': text }),
    ...attributes,
    ...(runs.length > children.size && { '#order': order }),
  };
}
