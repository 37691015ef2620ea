import type { Json, JsonObject } from '../../common/json';
import type { Profile } from '../../config/profile';
import { jsonSchema, objectAt, replyContent, requestContent } from './document';
import { nearest, set } from './findings';
import { bare, type Endpoints } from './paths';
import { type Shape, shapesOf } from './shapes';

/** What the gateway reads in the replies of the Patient API and of searches, and the form that an upload takes. */

/** The forms of a value, or of its items if it is a list. */
function formsOf(document: JsonObject, schema: Json | undefined): Shape[] {
  return shapesOf(document, schema).flatMap((shape) =>
    shape.types?.includes('array') ? shapesOf(document, shape.items) : shape,
  );
}

class Reply {
  readonly findings: string[] = [];
  private readonly schema: Json | undefined;

  constructor(
    private readonly document: JsonObject,
    endpoints: Endpoints,
    private readonly path: string,
    method: string,
    private readonly setting: string,
    private readonly names: Record<string, string>,
  ) {
    this.schema = jsonSchema(replyContent(document, endpoints.get(bare(path))?.[method]));
  }

  /** The forms of a field. A reply that the document does not describe has none, and gives no finding. */
  find(field: string): Shape[] {
    let forms = formsOf(this.document, this.schema);
    for (const key of field.split('.')) {
      const properties = new Map(forms.flatMap((form) => [...form.properties]));
      const name = [...properties.keys()].find((one) => one.toLowerCase() === (this.names[key] ?? key).toLowerCase());
      const near = nearest(key, [...properties.keys()]);
      const remedy = near ? set(this.setting, { [key]: near }) : `If it has another name, say so in ${this.setting}.`;
      const finding = `The reply of ${this.path} has no ${key} in the document. ${remedy}`;
      if (!name && properties.size > 0 && !this.findings.includes(finding)) this.findings.push(finding);
      forms = name ? formsOf(this.document, properties.get(name)) : [];
    }
    return forms;
  }

  has(...fields: string[]): string[] {
    for (const field of fields) this.find(field);
    return this.findings;
  }
}

export function checkPatientReplies(
  document: JsonObject,
  endpoints: Endpoints,
  { paths, patientApi }: Profile,
): string[] {
  const reply = (path: string): Reply =>
    new Reply(document, endpoints, path, 'post', 'patientApi.names', patientApi.names);
  return [
    ...reply(paths.patients).has('wmdaId'),
    ...reply(paths.patientList).has('patients.wmdaId', 'patients.patientId'),
  ];
}

export function checkSearchReplies(
  document: JsonObject,
  endpoints: Endpoints,
  { search, searchCalls }: Profile,
): string[] {
  const names = { ...search.names, ...searchCalls.names };
  const reply = (path: string, method = 'post'): Reply =>
    new Reply(document, endpoints, path, method, 'search.names', names);
  const rows = (...keys: string[]): string[] => [...keys, 'status', 'hla'].map((key) => `searchResults.${key}`);
  const status = reply(search.status, 'get');
  const words = status.find('status').flatMap(({ values = [] }) => values.filter((word) => typeof word === 'string'));
  const isListed = (word: string): boolean => words.some((one) => one.toLowerCase() === word.toLowerCase());
  const ends = (['completed', 'failed'] as const)
    .filter((end) => words.length > 0 && !search[end].some(isListed))
    .map(
      (end) =>
        `No search ends as ${search[end].join(' or ')} in the document. Choose search.${end} from ${words.join(', ')}.`,
    );
  return [
    ...reply(search.start).has('searchId'),
    ...status.findings,
    ...ends,
    ...reply(search.adult.results).has(...rows('grid', 'donorRegistryIon')),
    ...reply(search.cbu.results).has(...rows('cordId')),
  ];
}

export function checkUploadForm(
  document: JsonObject,
  endpoints: Endpoints,
  { uploadPath, uploadField }: Profile,
): string[] {
  const operation = endpoints.get(bare(uploadPath))?.post;
  if (!operation) return [];
  const content = requestContent(document, operation);
  const type = Object.keys(content).find((one) => /^multipart\/form-data/i.test(one));
  if (!type)
    return [`${uploadPath} takes no multipart/form-data in the document. Use BRIDGE_UPLOAD_DIR, and report it.`];
  const forms = formsOf(document, objectAt(content, type).schema);
  const fields = new Map(forms.flatMap(({ properties }) => [...properties]));
  const isFile = (name: string): boolean =>
    formsOf(document, fields.get(name)).some(({ format }) => format === 'binary');
  const field = fields.has(uploadField)
    ? uploadField
    : ([...fields.keys()].find(isFile) ?? [...fields.keys()][0] ?? uploadField);
  const others = (forms[0]?.required ?? []).filter((name) => name !== field);
  return [
    ...(field === uploadField
      ? []
      : [`${uploadPath} has no field ${uploadField} in the document. ${set('uploadField', field)}`]),
    ...others.map(
      (name) =>
        `${uploadPath} requires ${name}, which the gateway does not send. Use BRIDGE_UPLOAD_DIR, and report it.`,
    ),
  ];
}
