import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Shorter than the gap between two typed letters. */
const REST_MS = 30;
const WORTHWHILE_BYTES = 2 * 1024 * 1024;

/** Without options it collects everything. */
type Collect = (options?: { type: 'minor' }) => void;

export function collector(): Collect {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as Collect;
  // Compiled code is kept only for the flags that it was made with.
  setFlagsFromString('--no-expose-gc');
  return collect;
}

/**
 * Collects young garbage in the pauses between commands, as a browser does. Left to itself, V8 takes its 5 to 10 ms
 * in the middle of one. Call what it returns after each piece of work.
 */
export function collectWhenIdle(): () => void {
  let collect: Collect | undefined;
  let timer: NodeJS.Timeout | undefined;
  const rested = (): void => {
    const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
    if (young && young.space_used_size > WORTHWHILE_BYTES) (collect ??= collector())({ type: 'minor' });
  };
  return () => void (timer = timer?.refresh() ?? setTimeout(rested, REST_MS).unref());
}
