import { type Alias, type Document, type ErrorCode, isAlias, isMap, isScalar, LineCounter } from 'yaml';
import { type ParsedNode, parseAllDocuments, type YAMLMap } from 'yaml';
import type { Mistake } from '../config-error';
import { entriesOf, itemsOf, mistakeAt, type Path, type Place, type Tree } from './tree';

const MAX_VALUES = 100_000;
const MAX_DEPTH = 32;
const HARMLESS_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)$/;
const NULLS = ['~', 'null'];

const QUOTE_IT = 'Put a value in quotes if it holds a colon or starts with a sign such as ! * & ? @ or %.';
const NO_SPACE = ['The colon has no space after it.', 'Write it as `key: value`.'] as const;
const SYNTAX: Partial<Record<ErrorCode, [cause: string, remedy: string]>> = {
  TAB_AS_INDENT: ['The line is indented with a tab.', 'Indent with spaces.'],
  BAD_INDENT: ['The indentation does not fit, or a bracket is open.', 'Line up the keys, and close each [ and {.'],
  MISSING_CHAR: ['A colon, comma or closing quote is missing.', 'Write each line as `key: value`.'],
  MULTILINE_IMPLICIT_KEY: ['A key lacks its colon, or the space after it.', 'Write each line as `key: value`.'],
  BLOCK_AS_IMPLICIT_KEY: ['A value runs into another key.', `Line up the keys. ${QUOTE_IT}`],
  BAD_DQ_ESCAPE: ['A backslash in double quotes starts an escape.', 'Use single quotes.'],
};

/** Ends the reading of a file, since what follows would only repeat the mistake. */
class Unreadable extends Error {
  constructor(readonly mistake: Mistake) {
    super(mistake.cause);
  }
}

class TreeBuilder {
  private readonly anchors = new Map<string, { tree: Tree; values: number }>();
  /** Counts an alias as all that it stands for, which is what a bomb multiplies. */
  private values = 0;

  constructor(
    private readonly placeOf: (offset: number) => Place,
    private readonly mistakes: Mistake[],
  ) {}

  build(node: ParsedNode | null, place: Place, path: Path): Tree {
    const refuse = (cause: string, remedy: string): never => {
      throw new Unreadable(mistakeAt({ place }, path, cause, remedy));
    };
    const before = this.values++;
    if (path.length > MAX_DEPTH) refuse(`Values are nested more than ${MAX_DEPTH} deep.`, 'Check the brackets.');
    if (!node) return { place, value: '' };
    if (isAlias(node)) {
      const anchor = this.anchors.get(node.source) ?? refuse('The alias has no anchor above it.', QUOTE_IT);
      this.values += anchor.values;
      if (this.values > MAX_VALUES) refuse(`Aliases expand to over ${MAX_VALUES} values.`, 'Write the values out.');
      return { place, value: anchor.tree.value };
    }
    if (node.tag && !HARMLESS_TAG.test(node.tag)) refuse('A value that starts with ! is a YAML tag.', QUOTE_IT);
    const tree = { place, value: this.valueOf(node, path) };
    if (node.anchor) this.anchors.set(node.anchor, { tree, values: this.values - before });
    return tree;
  }

  private valueOf(node: Exclude<ParsedNode, Alias.Parsed>, path: Path): Tree['value'] {
    if (isMap(node)) return this.entries(node, path);
    if (!isScalar(node))
      return node.items.map((item, at) => this.build(item, this.placeOf(item.range[0]), [...path, at]));
    const blank = node.source.trim() === '' || (node.type === 'PLAIN' && NULLS.includes(node.source));
    return blank ? '' : node.source;
  }

  private entries(node: YAMLMap.Parsed, path: Path): Map<string, Tree> {
    const entries = new Map<string, Tree>();
    const borrowed: Tree[] = [];
    for (const pair of node.items) {
      const place = this.placeOf(pair.key.range[0]);
      const key = isScalar(pair.key) ? pair.key.source.trim() : '';
      const tree = this.build(pair.value, place, [...path, key]);
      const first = entries.get(key);
      if (!key) this.mistakes.push(mistakeAt(tree, path, 'A key is missing or is not plain text.', QUOTE_IT));
      // `{M:medium}` is a key without a value, which would pass for unset.
      else if (key.includes(':') && tree.value === '') this.mistakes.push(mistakeAt(tree, [...path, key], ...NO_SPACE));
      else if (first) this.mistakes.push(repeatedKey(first, tree, [...path, key]));
      else if (key === '<<' && typeof tree.value !== 'string') borrowed.push(tree, ...itemsOf(tree));
      else entries.set(key, tree);
    }
    return new Map([...borrowed.reverse().flatMap((tree) => [...entriesOf(tree)]), ...entries]);
  }
}

export function repeatedKey(first: Tree, again: Tree, path: Path): Mistake {
  return mistakeAt(again, path, `The key is already set on line ${first.place.line}.`, 'Keep one of the two.');
}

function isBlank({ contents }: Document.Parsed): boolean {
  return !contents || (isScalar(contents) && contents.source === '');
}

/** Reads YAML with every scalar as text. Gives nothing if the syntax is wrong. */
export function parseTree(file: string, source: string, mistakes: Mistake[]): Tree | undefined {
  const lineCounter = new LineCounter();
  const placeOf = (offset: number): Place => ({ file, line: lineCounter.linePos(offset).line });
  // Lines copied from a web page or a mail are indented with no-break spaces.
  const tidy = source.replace(/\r\n?/g, '\n').replace(/[\u00a0\u2007\u202f]/g, ' ');
  const documents = parseAllDocuments(tidy, {
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
    lineCounter,
  });
  const [error] = documents.flatMap((document) => document.errors);
  const [first, second] = documents.filter((document) => !isBlank(document));
  const fence = error && /^```/m.exec(tidy);
  if (fence) {
    mistakes.push({ ...placeOf(fence.index), cause: 'This is a Markdown fence.', remedy: 'Remove the ``` lines.' });
  } else if (error) {
    // The library's own message can quote the file.
    const [cause, remedy] = SYNTAX[error.code] ?? [`This is not valid YAML (${error.code}).`, QUOTE_IT];
    mistakes.push({ ...placeOf(error.pos[0]), cause, remedy });
  } else if (second) {
    mistakes.push({ ...placeOf(second.range[0]), cause: 'A second document starts here.', remedy: 'Give it a file.' });
  } else {
    try {
      if (!first) return { place: placeOf(0), value: new Map() };
      return new TreeBuilder(placeOf, mistakes).build(first.contents, placeOf(first.contents?.range[0] ?? 0), []);
    } catch (thrown) {
      if (!(thrown instanceof Unreadable)) throw thrown;
      mistakes.push(thrown.mistake);
    }
  }
  return undefined;
}
