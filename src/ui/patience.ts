import type { After } from './keys/decoder.js';

/** Resolves when `work` has, or after `ms` if that is sooner. */
export function waitAtMost(ms: number, work: Promise<unknown>, after: After): Promise<void> {
  return new Promise((resolve) => void work.then(after(ms, resolve)).then(resolve));
}
