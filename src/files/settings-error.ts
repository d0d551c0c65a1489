/** A mistake in a file that the user wrote. The message names the file, the key and the fix. */
export class SettingsError extends Error {}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (const [row, letter] of [...a].entries()) {
    const current = [row + 1];
    for (let column = 0; column < b.length; column++) {
      const replace = previous[column]! + (letter === b[column] ? 0 : 1);
      current.push(Math.min(replace, previous[column + 1]! + 1, current[column]! + 1));
    }
    previous = current;
  }
  return previous[b.length]!;
}

/** The fix for a name that is not known: the nearest known one, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const distance = (other: string): number => editDistance(name.slice(0, 40), other);
  const nearest = [...known].sort((a, b) => distance(a) - distance(b))[0];
  if (nearest && distance(nearest) <= Math.max(1, Math.min(3, name.length / 3)))
    return `Did you mean "${nearest}"?`;
  return `Use one of: ${known.join(', ')}.`;
}
