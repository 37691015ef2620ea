/** The same few hundred names recur in every message, and making their other forms anew is much of a translation's cost. */

const MOST_NAMES = 2000;
const LONGEST_NAME = 200;

/** A sender can make up names without end, so there is a limit to what is remembered. */
function remembered<Form>(make: (name: string) => Form): (name: string) => Form {
  const forms = new Map<string, Form>();
  return (name) => {
    let form = forms.get(name);
    if (form !== undefined) return form;
    form = make(name);
    if (forms.size >= MOST_NAMES) forms.clear();
    if (name.length <= LONGEST_NAME) forms.set(name, form);
    return form;
  };
}

export const inLowerCase = remembered((name) => name.toLowerCase());

/** What stands before the names inside a block. */
export const inside = remembered((path) => `${path}.`);

const pathsOf = remembered(() => new Map<string, string>());
const MOST_PLACES = 64;

/** The path of a name, below what `inside` gave or at the top. */
export function pathOf(above: string, name: string): string {
  if (!above) return name;
  const paths = pathsOf(name);
  let path = paths.get(above);
  if (path === undefined) {
    path = above + name;
    if (paths.size < MOST_PLACES) paths.set(above, path);
  }
  return path;
}
