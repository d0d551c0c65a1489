import { type HeapSpaceInfo, getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Shorter than the gap between two typed letters. */
const REST_MS = 30;
const WORTHWHILE_BYTES = 2 * 1024 * 1024;

export interface Heap {
  young(): Pick<HeapSpaceInfo, 'space_used_size' | 'space_available_size'> | undefined;
  /** Without a type it collects everything. */
  collect(only?: { type: 'minor' }): void;
}

let gc: Heap['collect'] | undefined;

export const ownHeap: Heap = {
  young: () => getHeapSpaceStatistics().find((space) => space.space_name === 'new_space'),
  collect(...only) {
    if (!gc) {
      setFlagsFromString('--expose-gc');
      gc = runInNewContext('gc') as Heap['collect'];
      // Compiled code is kept only for the flags that it was made with.
      setFlagsFromString('--no-expose-gc');
    }
    gc(...only);
  },
};

/**
 * Collects young garbage in the pauses between keys or commands, as a browser does. Left to itself, V8 takes its
 * milliseconds in the middle of one. Call what it returns after each piece of work.
 */
export function collectWhenIdle(heap = ownHeap): () => void {
  let timer: NodeJS.Timeout | undefined;
  const rested = (): void => {
    const young = heap.young();
    // After a long rest there is room for little more than one letter's work.
    if (young && young.space_used_size > Math.min(WORTHWHILE_BYTES, young.space_available_size / 2))
      heap.collect({ type: 'minor' });
  };
  return () => void (timer = timer?.refresh() ?? setTimeout(rested, REST_MS).unref());
}
