export const HOME = '/console';

/** Every address on a page comes from here, so none can lead out of the console. */
export function link(path: string[] = [], query: Record<string, string | null | undefined> = {}): string {
  const given = Object.entries(query).filter((pair): pair is [string, string] => Boolean(pair[1]));
  const search = new URLSearchParams(given).toString();
  return [HOME, ...path.map(encodeURIComponent)].join('/') + (search && `?${search}`);
}

/** A link to the sign-in page cannot send its user anywhere but into the console. */
export function destination(next: unknown): string {
  return typeof next === 'string' && /^\/console(\/[\w-]+)+(\?[!-~]*)?$/.test(next) ? next : HOME;
}
