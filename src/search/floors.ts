import { BLOCK_SIZE, lowestBit } from './arrays.js';
import { NO_FIT } from './costs.js';

/** For some slots of a block, the least that a typed word can cost there. The others take no time. */
export class Floors {
  readonly costs = new Uint16Array(BLOCK_SIZE).fill(NO_FIT);
  private readonly lowered = new Int32Array(BLOCK_SIZE / 32);

  lower(slot: number, cost: number): void {
    if (cost >= this.costs[slot]!) return;
    this.costs[slot] = cost;
    this.lowered[slot >> 5]! |= 1 << slot;
  }

  /** Lists the slots that have a floor, in order, and counts them. `sums` gets the floors, and none is left here. */
  moveTo(slots: Uint16Array, sums: Uint16Array): number {
    const { costs, lowered } = this;
    let count = 0;
    for (let column = 0; column < lowered.length; column++) {
      for (let left = lowered[column]!; left; left &= left - 1) {
        const slot = (slots[count++] = column * 32 + lowestBit(left));
        sums[slot] = costs[slot]!;
        costs[slot] = NO_FIT;
      }
      lowered[column] = 0;
    }
    return count;
  }

  clear(): void {
    this.costs.fill(NO_FIT);
    this.lowered.fill(0);
  }
}
