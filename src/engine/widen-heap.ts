import { setFlagsFromString } from 'node:v8';

/** By then bin/cordboard.js has kept the compiled code, which holds only for the flags that it was made with. */
const STARTED_MS = 10_000;

/** V8 lets a quiet heap grow by a tenth, so that typing would bring a full collection every ten seconds. */
export function widenHeapOnceStarted(): void {
  setTimeout(setFlagsFromString, STARTED_MS, '--heap-growing-percent=100').unref();
}
