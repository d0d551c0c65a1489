/** Drops the entries that were added first, until no more than `most` are left. */
export function keepNewest<Key>(map: Map<Key, unknown>, most: number): void {
  while (map.size > most) map.delete(map.keys().next().value!);
}
