import { isObject, type Json, type JsonObject } from '../../common/json';
import type { Profile } from '../../config/profile';
import { FieldRules } from '../../match-connect/field-rules';
import { ENVELOPE } from '../../match-connect/write-message';
import type { Sample } from './conversation';
import { type Mismatch, nearest, set } from './findings';
import { checkLength } from './lengths';
import { renamings } from './renames';
import { isCall, settingOf } from './rules';
import { unwrapped, usualPath } from './samples';
import { type Shape, shapesOf } from './shapes';
import { checkFormat, checkType, checkWords } from './values';

/** Of the forms that a schema allows, the one that fits best. */
function fewest(results: Mismatch[][]): Mismatch[] {
  return results.reduce((best, one) => (one.length < best.length ? one : best));
}

/** One sample beside the schema of its path. */
export class Comparison {
  constructor(
    private readonly document: JsonObject,
    private readonly profile: Profile,
    private readonly tables: Map<string, string>,
    private readonly sample: Sample,
    /** The paths that any sample of this type and donor has. */
    private readonly written: Set<string>,
  ) {}

  against(schema: Json): Mismatch[] {
    return fewest(shapesOf(this.document, schema).map((shape) => this.body(shape)));
  }

  private pathOf(above: string, name: string): string {
    return usualPath(this.profile, this.sample.type, above, name);
  }

  /** The fields are compared where the document has them, so a wrong wrapper is one finding. */
  private body(root: Shape): Mismatch[] {
    const { type } = this.sample;
    const all = unwrapped(this.sample, this.profile);
    if (root.lost || root.properties.size === 0 || isCall(type)) return this.value(all, root, '');
    const own = Object.keys(all).filter((name) => !ENVELOPE.includes(this.pathOf('', name)));
    const { wrapper } = this.profile.messages[type];
    const shapesAt = (key: string): Shape[] => (key ? shapesOf(this.document, root.properties.get(key)) : [root]);
    const fit = (key: string): number =>
      Math.max(...shapesAt(key).map(({ properties }) => own.filter((name) => properties.has(name)).length));
    const keys = [...root.properties.keys()].filter((key) => !(key in all) && !ENVELOPE.includes(key));
    const [found = ''] = [...keys.filter((key) => key === wrapper), '', ...keys].sort((a, b) => fit(b) - fit(a));
    const mismatches: Mismatch[] = [];
    if (found !== wrapper) {
      const problem = `has its fields ${found ? `inside ${found}` : 'at the top'} in the document`;
      mismatches.push({ path: '', problem, remedy: set(`messages.${type}.wrapper`, found) });
    }
    if (!found) return [...mismatches, ...this.object(all, root, '')];
    const part = (inside: boolean): JsonObject =>
      Object.fromEntries(Object.entries(all).filter(([name]) => own.includes(name) === inside));
    const properties = new Map([...root.properties].filter(([key]) => key !== found));
    const outer = { ...root, properties, required: root.required.filter((key) => key !== found) };
    const inner = fewest(shapesAt(found).map((shape) => this.value(part(true), shape, '')));
    return [...mismatches, ...inner, ...this.object(part(false), outer, '')];
  }

  private property(value: Json, schema: Json | undefined, path: string): Mismatch[] {
    const shapes = shapesOf(this.document, schema);
    const typed = shapes.filter((shape) => checkType(value, shape, path).length === 0);
    // OpenAPI 3.1 can write an enum as a choice of constants.
    const values = typed.every((shape) => shape.values) ? typed.flatMap((shape) => shape.values ?? []) : undefined;
    const candidates = typed.length > 0 ? typed.map((shape) => ({ ...shape, values })) : shapes;
    return fewest(candidates.map((shape) => this.value(value, shape, path)));
  }

  private value(value: Json, shape: Shape, path: string): Mismatch[] {
    if (shape.lost) {
      const problem = `is not checked, since the document does not hold ${shape.lost}`;
      return [{ path, problem, remedy: 'Bundle the document into one file.' }];
    }
    const wrongType = checkType(value, shape, path);
    if (wrongType.length > 0) return wrongType;
    if (Array.isArray(value)) return value.flatMap((item) => this.property(item, shape.items, path));
    if (isObject(value)) return shape.properties.size > 0 ? this.object(value, shape, path && `${path}.`) : [];
    const { type } = this.sample;
    const field = { profile: this.profile, type, path, table: this.tables.get(`${type} ${path}`) };
    return [
      ...checkFormat(value, shape, path),
      ...checkWords(value, shape, field),
      ...checkLength(value, shape, field),
    ];
  }

  private object(object: JsonObject, { properties, required, open }: Shape, above: string): Mismatch[] {
    const free = [...properties.keys()].filter(
      (name) => !(name in object) && !this.written.has(this.pathOf(above, name)),
    );
    const unknown = Object.entries(object)
      .filter(([name]) => !properties.has(name))
      .map(([name, value = null]) => ({
        name,
        usual: this.pathOf(above, name).slice(above.length),
        fits: (property: string): boolean =>
          shapesOf(this.document, properties.get(property)).some((shape) => checkType(value, shape, '').length === 0),
      }));
    const renamed = renamings(unknown, free, required);
    const taken = new Set([...renamed.values()].map(({ sure }) => sure));
    const mismatches = Object.entries(object).flatMap(([name, value = null]): Mismatch[] => {
      const path = this.pathOf(above, name);
      if (properties.has(name)) return this.property(value, properties.get(name), path);
      const { sure: near, possible: unless = [] } = renamed.get(name) ?? {};
      // A server may ignore a property that it does not list, which would lose the value.
      const isAccepted = open && !nearest(name, unless);
      if (!near)
        return isAccepted ? [] : [{ path, problem: 'is not in the document', remedy: { rule: 'absent', unless } }];
      const problem = `is not in the document as ${name}; the nearest is ${near}`;
      const mismatch: Mismatch = { path, problem, remedy: { rule: 'names', value: near } };
      return [mismatch, ...this.property(value, properties.get(near), path)];
    });
    const missing = required.filter((name) => !(name in object) && !taken.has(name));
    return [...mismatches, ...missing.map((name) => this.missing(this.pathOf(above, name)))];
  }

  private missing(path: string): Mismatch {
    const { type } = this.sample;
    const problem = 'is required by the document, but is not always written';
    if (FieldRules.for(this.profile, type).ofAny(path).absent) {
      return {
        path,
        problem,
        remedy: `Take "${path}" out of ${isCall(type) ? '' : 'absent or '}${settingOf(type)}.absent.`,
      };
    }
    const remedy = `If it is another name for a field, say so in ${settingOf(type)}.names. Otherwise report it.`;
    return { path, problem, remedy: path === 'requestId' ? set('requestIdInFollowUps', true) : remedy };
  }
}
