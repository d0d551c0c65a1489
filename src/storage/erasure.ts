/** What must go: all about the person with these numbers, or all from before this time. */
export type Erasure = { numbers: string[] } | { before: number };
