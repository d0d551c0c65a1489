type Numbers = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float32Array;

/** As many slots as fit into 16 bits beside a field. */
export const BLOCK_SIZE = 4096;

export const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

const sized = <Kind extends Numbers>(like: Kind, length: number): Kind =>
  new (like.constructor as new (length: number) => Kind)(length);

/** The array if it has this length, or else a copy with room to spare. */
export function grown<Kind extends Numbers>(array: Kind, length: number): Kind {
  if (length <= array.length) return array;
  const larger = sized(array, Math.max(length, Math.ceil(array.length * 1.5), 16));
  larger.set(array);
  return larger;
}

/** A list of numbers for each slot of a block, all in one array. */
export class Rows<Kind extends Numbers> {
  readonly starts = new Uint32Array(BLOCK_SIZE);
  readonly ends = new Uint32Array(BLOCK_SIZE);
  private used = 0;
  private live = 0;

  constructor(public values: Kind) {}

  set(slot: number, row: readonly number[]): void {
    const room = this.ends[slot]! - this.starts[slot]!;
    this.live += row.length - room;
    if (row.length > room) {
      this.ends[slot] = this.starts[slot]!;
      if (this.used + row.length > this.values.length) this.repack(Math.ceil(this.live * 1.5) + 1024);
      this.starts[slot] = this.used;
      this.used += row.length;
    }
    this.values.set(row, this.starts[slot]);
    this.ends[slot] = this.starts[slot]! + row.length;
  }

  /** Gives back the room of replaced rows, when that is worth a copy. */
  trim(): void {
    if (this.values.length > this.live * 1.6 + 1024) this.repack(this.live);
  }

  private repack(length: number): void {
    const { starts, ends, values } = this;
    const packed = sized(values, length);
    let used = 0;
    for (let slot = 0; slot < BLOCK_SIZE; slot++) {
      const start = starts[slot]!;
      starts[slot] = used;
      for (let at = start; at < ends[slot]!; at++) packed[used++] = values[at]!;
      ends[slot] = used;
    }
    this.values = packed;
    this.used = used;
  }
}
