import { grown } from './arrays.js';

/** The letters of a text as bits, by which most words are ruled out unread. */
export function lettersOf(text: string): number {
  let letters = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    letters |= 1 << (code < 97 ? 26 + (code % 6) : (code - 97) % 32);
  }
  return letters;
}

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

/** Which words have which letter: a row of bits for each letter, so that 32 words are judged in one step. */
export class LetterTable {
  private readonly rows = Array.from({ length: 32 }, () => new Int32Array(0));
  private size = 0;

  /** Words are numbered as they are added. */
  add(text: string): void {
    const { rows } = this;
    const word = this.size++;
    if (word >> 5 === rows[0]!.length) rows.forEach((row, at) => (rows[at] = grown(row, row.length + 1)));
    for (let left = lettersOf(text); left; left &= left - 1) rows[lowestBit(left)]![word >> 5]! |= 1 << word;
  }

  /** Visits, in order, the words that lack at most `spare` of these letters. `spare` is 0, 1 or 2. */
  having(letters: number, spare: number, visit: (word: number) => void): void {
    const rows = this.rows.filter((_, letter) => letters & (1 << letter));
    for (let first = 0; first < this.size; first += 32) {
      let lacksNone = -1;
      let lacksOne = -1;
      let lacksTwo = -1;
      for (let at = 0; at < rows.length; at++) {
        const has = rows[at]![first >> 5]!;
        lacksTwo = (lacksTwo & has) | lacksOne;
        lacksOne = (lacksOne & has) | lacksNone;
        lacksNone &= has;
      }
      let left = spare === 0 ? lacksNone : spare === 1 ? lacksOne : lacksTwo;
      for (; left && first + lowestBit(left) < this.size; left &= left - 1) visit(first + lowestBit(left));
    }
  }
}
