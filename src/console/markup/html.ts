const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Control characters, and those that reverse the text around them, with which one id can be made to look like another. */
const UNSEEN = /[^\P{Cc}\t\r\n]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Not exported as a value, so the `html` tag is the only way to get one: no string can be declared safe. */
class Markup {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}

export type Html = Markup;
export type Part = Html | string | number | false | null | undefined | readonly Part[];

function escaped(text: string): string {
  return text
    .replace(/[&<>"']/g, (char) => ENTITIES[char] ?? '')
    .replace(UNSEEN, (char) => `[U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}]`);
}

/** Inside a tag and outside quotes, a mere space would start a new attribute. */
function isBare(before: string): boolean {
  const tag = /<[a-z][^<>]*$/i.exec(before)?.[0];
  return tag !== undefined && tag.split('"').length % 2 === 1;
}

function render(part: Part, bare: boolean): string {
  if (part instanceof Markup) return part.toString();
  if (part === false || part === null || part === undefined) return '';
  if (Array.isArray(part)) return part.map((each: Part) => render(each, bare)).join('');
  if (bare) throw new TypeError('Text in a tag must stand in double quotes.');
  return escaped(String(part));
}

/** Whatever is put in becomes text, unless this tag has made it. `false`, `null` and `undefined` leave nothing. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Html {
  let [before, text] = ['', ''];
  literals.forEach((literal, at) => {
    before += literal;
    text += literal + render(parts[at], isBare(before));
  });
  return new Markup(text);
}
