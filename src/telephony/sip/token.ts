import { randomUUID } from 'node:crypto';

/** 20 random hex digits. Node draws UUIDs from a pool, which is much quicker than `randomBytes`. */
export function token(): string {
  const id = randomUUID();
  return id.slice(0, 8) + id.slice(-12);
}
