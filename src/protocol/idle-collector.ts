import { type HeapSpaceInfo, getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Shorter than the gap between two typed letters. */
const REST_MS = 30;
/** By then bin/cordboard.js has kept the compiled code, which holds only for the flags that it was made with. */
const STARTED_MS = 10_000;
const WORTHWHILE_BYTES = 2 * 1024 * 1024;

/** Without options it collects everything. */
type Collect = (options?: { type: 'minor' }) => void;
type Usage = Pick<HeapSpaceInfo, 'space_used_size' | 'space_available_size'>;

let exposed: Collect | undefined;

export const collect: Collect = (options) => {
  if (!exposed) {
    setFlagsFromString('--expose-gc');
    exposed = runInNewContext('gc') as Collect;
    setFlagsFromString('--no-expose-gc');
  }
  if (options) exposed(options);
  else exposed();
};

/** Whether the next piece of work might run out of room. After a rest there is only a megabyte. */
export function isCrowded({ space_used_size: used, space_available_size: free }: Usage): boolean {
  return used > Math.min(WORTHWHILE_BYTES, free / 2);
}

/** V8 lets a quiet heap grow by a tenth, so that typing would bring a full collection every ten seconds. */
const widenHeap = (): void => setFlagsFromString('--heap-growing-percent=100');

/**
 * Collects young garbage in the pauses between keys or commands, as a browser does. Left to itself, V8 takes its 5 to 10 ms
 * in the middle of one. Call what it returns after each piece of work.
 */
export function collectWhenIdle(): () => void {
  setTimeout(widenHeap, STARTED_MS).unref();
  let timer: NodeJS.Timeout | undefined;
  const rested = (): void => {
    const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
    if (young && isCrowded(young)) collect({ type: 'minor' });
  };
  return () => void (timer = timer?.refresh() ?? setTimeout(rested, REST_MS).unref());
}
