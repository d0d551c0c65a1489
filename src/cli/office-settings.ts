import { existsSync } from 'node:fs';
import { checkSettings, loadSettings, overSystem } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import { isTable } from '../files/small-file.js';

/**
 * The settings for work that needs no login. On a terminal server the system's file leaves `[account] user` to each
 * operator, and an administrator has no file of her own that gives one.
 */
export function loadOfficeSettings(file: string): Settings {
  if (existsSync(file)) return loadSettings(file);
  const { document, fileOf } = overSystem({}, file);
  const { account, ...rest } = document;
  return isTable(account) && !('user' in account)
    ? checkSettings(rest, fileOf(['account', 'server']))
    : loadSettings(file);
}
