import type { JsonObject } from '../../common/json';
import { CONNECT_TYPES, type Profile } from '../../config/profile';
import { followed, objectAt } from './document';
import { nearest, set } from './findings';

interface Use {
  setting: string;
  path: string;
  posted?: boolean;
  /** The whole setting, where it is a list. */
  list?: string[];
}

function usesOf({ paths, messages }: Profile): Use[] {
  const ofMessages = CONNECT_TYPES.flatMap((type): Use[] => {
    const { send = '', sendCord = '', retrieve } = messages[type];
    return [
      { setting: `messages.${type}.send`, path: send, posted: true },
      { setting: `messages.${type}.sendCord`, path: sendCord, posted: true },
      ...retrieve.map((path) => ({ setting: `messages.${type}.retrieve`, path, list: retrieve })),
    ];
  });
  return [
    { setting: 'paths.available', path: paths.available },
    { setting: 'paths.recover', path: paths.recover, posted: true },
    ...ofMessages.filter(({ path }) => path),
  ];
}

/** The document's path items, by what follows the prefix, such as `/api/v2/`, under which most of the profile's stand. */
export function endpointsOf(document: JsonObject, profile: Profile): Map<string, JsonObject> {
  const items = objectAt(document, 'paths');
  const bare = (path: string): string => path.replace(/(\/\{[^/]*\})*\/?$/, '');
  const written = Object.keys(items).map(bare);
  const prefixes = usesOf(profile).flatMap(({ path }) =>
    written.filter((one) => one.endsWith(`/${path}`)).map((one) => one.slice(0, -path.length)),
  );
  const count = (prefix: string): number => prefixes.filter((one) => one === prefix).length;
  const [prefix = '/'] = [...new Set(prefixes)].sort((one, other) => count(other) - count(one));
  const endpoints = new Map<string, JsonObject>();
  for (const path of Object.keys(items).filter((one) => one.startsWith(prefix))) {
    const name = bare(path).slice(prefix.length);
    endpoints.set(name, { ...endpoints.get(name), ...followed(document, objectAt(items, path)) });
  }
  return endpoints;
}

export function checkPaths(endpoints: Map<string, JsonObject>, profile: Profile): string[] {
  const uses = usesOf(profile);
  // Attachments can have a service, and so a document, of their own.
  if (profile.attachments) {
    for (const [key, word] of [
      ['uploadAttachment', /upload/i],
      ['downloadAttachment', /download/i],
    ] as const) {
      const described = [...endpoints.keys()].some((path) => word.test(path));
      if (described) uses.push({ setting: `paths.${key}`, path: profile.paths[key] });
    }
  }
  const unused = [...endpoints.keys()].filter((path) => uses.every((use) => use.path !== path));
  const retrieves = (path: string): boolean => /retrieve/i.test(path);
  // What nearly every path ends in says nothing about likeness.
  const stem = (path: string): string => path.replace(/(Request|Retrieve)$/i, '');
  return uses.flatMap(({ setting, path, posted, list }) => {
    const item = endpoints.get(path);
    if (item) return posted && !item.post ? `${path} takes no POST in the document. Correct ${setting}.` : [];
    const candidates = unused.filter((one) => retrieves(one) === retrieves(path));
    const nearStem = nearest(stem(path), candidates.map(stem));
    const near = candidates.find((one) => stem(one) === nearStem);
    const remedy = near
      ? set(setting, list?.map((one) => (one === path ? near : one)) ?? near)
      : `None is like it: correct ${setting}${setting.startsWith('messages') ? ', or empty it if this version lacks the message' : ''}.`;
    return `The document has no path ${path}. ${remedy}`;
  });
}
