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

interface Near {
  name: string;
  distance: number;
}

function byDistance(given: string, known: readonly string[]): Near[] {
  const typed = given.slice(0, 100).toLowerCase();
  const distances = known.map((name) => ({ name, distance: editDistance(typed, name.toLowerCase()) }));
  return distances.sort((one, other) => one.distance - other.distance);
}

export const nearest = (given: string, known: readonly string[]): Near | undefined => byDistance(given, known)[0];

/** The remedy for an unknown name: the nearest known one, or all of them when none is near. */
export function suggest(given: string, known: readonly string[]): string {
  const found = byDistance(given, known).find(({ name, distance }) => distance <= Math.ceil(name.length / 3));
  return found ? `Did you mean ${found.name}?` : `Write one of: ${known.join(', ')}.`;
}
