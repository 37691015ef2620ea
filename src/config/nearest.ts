export function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 0; line < from.length; line++) {
    const row = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = above[column]! + (from[line] === to[column] ? 0 : 1);
      row.push(Math.min(replace, above[column + 1]! + 1, row[column]! + 1));
    }
    above = row;
  }
  return above[to.length]!;
}

export function nearest(given: string, known: readonly string[]): { name: string; distance: number } | undefined {
  const typed = given.slice(0, 100).toLowerCase();
  const distances = known.map((name) => ({ name, distance: editDistance(typed, name.toLowerCase()) }));
  return distances.sort((one, other) => one.distance - other.distance)[0];
}

/** The remedy for an unknown name: the nearest known one, or all of them when none is near. */
export function suggest(given: string, known: readonly string[]): string {
  const isNear = (name: string): boolean => (nearest(given, [name])?.distance ?? 0) <= Math.ceil(name.length / 3);
  const found = nearest(given, known.filter(isNear));
  return found ? `Did you mean ${found.name}?` : `Write one of: ${known.join(', ')}.`;
}
