import type { JsonObject } from '../../common/json';
import { CONNECT_TYPES, type Profile } from '../../config/profile';
import { followed, objectAt } from './document';
import { nearest, set } from './findings';

export interface Use {
  setting: string;
  path: string;
  methods?: string[];
  /** The whole setting, where it is a list. */
  list?: string[];
}

/** A document's path items, by their `bare` path below the API's prefix. */
export type Endpoints = Map<string, JsonObject>;

const POST = ['post'];

/** Attachments can have a service, and so a document, of their own. */
function attachmentUses({ paths, attachments }: Profile, described: readonly string[]): Use[] {
  const words = { uploadAttachment: /upload/i, downloadAttachment: /download/i };
  return (['uploadAttachment', 'downloadAttachment'] as const)
    .filter((key) => attachments && described.some((path) => words[key].test(path) && !/files/i.test(path)))
    .map((key) => ({ setting: `paths.${key}`, path: paths[key] }));
}

export function messageUses(profile: Profile, described: readonly string[]): Use[] {
  const ofMessages = CONNECT_TYPES.flatMap((type): Use[] => {
    const { send = '', sendCord = '', retrieve } = profile.messages[type];
    return [
      { setting: `messages.${type}.send`, path: send, methods: POST },
      { setting: `messages.${type}.sendCord`, path: sendCord, methods: POST },
      ...retrieve.map((path) => ({ setting: `messages.${type}.retrieve`, path, list: retrieve })),
    ];
  });
  return [
    { setting: 'paths.available', path: profile.paths.available },
    { setting: 'paths.recover', path: profile.paths.recover, methods: POST },
    ...ofMessages.filter(({ path }) => path),
    ...attachmentUses(profile, described),
  ];
}

export const patientUses = ({ paths }: Profile): Use[] => [
  { setting: 'paths.patients', path: paths.patients, methods: ['post', 'put'] },
  { setting: 'paths.patientList', path: paths.patientList, methods: POST },
  { setting: 'paths.patientStatus', path: paths.patientStatus, methods: ['put'] },
];

export const searchUses = ({ search }: Profile): Use[] => [
  { setting: 'search.start', path: search.start, methods: POST },
  { setting: 'search.status', path: search.status, methods: ['get'] },
  { setting: 'search.ofPatient', path: search.ofPatient, methods: ['get'] },
  { setting: 'search.adult.results', path: search.adult.results, methods: POST },
  { setting: 'search.cbu.results', path: search.cbu.results, methods: POST },
];

export const uploadUses = ({ uploadPath }: Profile): Use[] => [
  { setting: 'uploadPath', path: uploadPath, methods: POST },
];

/** A path without its last parameters, and with one name for the others. */
export const bare = (path: string): string => path.replace(/(\/\{[^/]*\})*\/?$/, '').replace(/\{[^/]*\}/g, '{id}');

/** The prefix, such as `/api/v2/`, is the one under which most of the profile's paths stand. */
export function endpointsOf(document: JsonObject, uses: readonly Use[]): Endpoints {
  const items = objectAt(document, 'paths');
  const written = Object.keys(items).map(bare);
  const prefixes = uses
    .map(({ path }) => bare(path))
    .flatMap((path) => written.filter((one) => one.endsWith(`/${path}`)).map((one) => one.slice(0, -path.length)));
  const count = (prefix: string): number => prefixes.filter((one) => one === prefix).length;
  const usual = /^\/(api\/)?v\d+\//.exec(written[0] ?? '')?.[0] ?? '/';
  const [prefix = usual] = [...new Set(prefixes)].sort((one, other) => count(other) - count(one));
  const endpoints: Endpoints = new Map();
  for (const path of Object.keys(items).filter((one) => one.startsWith(prefix))) {
    const name = bare(path).slice(prefix.length);
    endpoints.set(name, { ...endpoints.get(name), ...followed(document, objectAt(items, path)) });
  }
  return endpoints;
}

export function checkPaths(endpoints: Endpoints, uses: readonly Use[]): string[] {
  const unused = [...endpoints.keys()].filter((path) => uses.every((use) => bare(use.path) !== path));
  const retrieves = (path: string): boolean => /retrieve/i.test(path);
  // What nearly every path ends in says nothing about likeness.
  const stem = (path: string): string => bare(path).replace(/(Request|Retrieve)$/i, '');
  return uses.flatMap(({ setting, path, methods = [], list }) => {
    const item = endpoints.get(bare(path));
    if (item) {
      const lacking = methods.filter((method) => !item[method]);
      return lacking.map((method) => `${path} takes no ${method.toUpperCase()} in the document. Correct ${setting}.`);
    }
    const candidates = unused.filter((one) => retrieves(one) === retrieves(path));
    const nearStem = nearest(stem(path), candidates.map(stem));
    const near = candidates.find((one) => stem(one) === nearStem)?.concat(/\/\{\w+\}$/.exec(path)?.[0] ?? '');
    const remedy = near
      ? set(setting, list?.map((one) => (one === path ? near : one)) ?? near)
      : `None is like it: correct ${setting}${setting.startsWith('messages') ? ', or empty it if this version lacks the message' : ''}.`;
    return `The document has no path ${path}. ${remedy}`;
  });
}
