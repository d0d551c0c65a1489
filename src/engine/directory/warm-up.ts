import { setTimeout as pause } from 'node:timers/promises';
import type { Lookup } from '../lookup.js';

const EACH_WAY = ['sch', 'mül', 'martin s', 'shcmidt jo', 'meier', 'ro b', 'иван п', 'νίκος', '20', '555 01'];
const MOST_LETTERS = 14;
const BETWEEN_MS = 2;

/**
 * The first few hundred searches of a process run slowly and keep the compiler busy, so they are not the operator's.
 * This types a name from the directory for each letter of the alphabet.
 */
export async function warmUp(lookup: Pick<Lookup, 'rowsFor'>, stopped: () => boolean): Promise<void> {
  const firstFor = async (text: string): Promise<string> => {
    await pause(BETWEEN_MS, undefined, { ref: false });
    return stopped() ? '' : ((await lookup.rowsFor(text, 30)).rows.at(-1)?.name ?? '');
  };
  for (const text of EACH_WAY) await firstFor(text);
  for (const letter of 'abcdefghijklmnopqrstuvwxyz') {
    const name = (await firstFor(letter)).toLowerCase().slice(0, MOST_LETTERS);
    for (let length = 2; length <= name.length; length++) await firstFor(name.slice(0, length));
  }
}
