/** Finding, starting and stopping the engine from another process. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { LoadedSettings } from '../config/load.js';
import { type Paths, findPaths, hasSettings, practicePaths } from '../config/paths.js';
import { SettingsError } from '../files/settings-error.js';
import { EngineClient } from '../protocol/client.js';

/** What a starting engine tells the process that started it. */
export interface StartReport {
  problem?: string;
  settings?: boolean;
}

export type HandedSettings = Pick<LoadedSettings, 'settings' | 'overruled'>;

/** Set for an engine whose settings will come as a message. */
export const SETTINGS_FOLLOW = 'CORDBOARD_SETTINGS_FOLLOW';

export function pathsFor(practice: boolean): Paths {
  return practice ? practicePaths(findPaths()) : findPaths();
}

export function opensPractice(asked: boolean | undefined): boolean {
  return !!asked || !hasSettings(findPaths());
}

/** With no settings, `cordboard` opens the practice office, so the other commands look there too. */
export async function findEngine(practice: boolean): Promise<EngineClient | undefined> {
  const paths = pathsFor(practice);
  const client = await EngineClient.connect(paths.socket);
  return client ?? (practice || hasSettings(paths) ? undefined : findEngine(true));
}

export async function requireEngine(practice: boolean): Promise<EngineClient> {
  const client = await findEngine(practice);
  if (!client)
    throw new Error('The console is not running. Start it with "cordboard" or "cordboard engine start".');
  return client;
}

/**
 * Connects to the engine, first starting it in a session of its own so that it outlives the terminal. With `read`, this
 * process reads the settings for it while Node starts there.
 */
export async function startEngine(
  practice: boolean,
  read?: () => Promise<HandedSettings>,
): Promise<EngineClient> {
  const paths = pathsFor(practice);
  const running = await EngineClient.connect(paths.socket);
  if (running) return running;

  const main = fileURLToPath(new URL('../../bin/cordboard.js', import.meta.url));
  const args = [...process.execArgv, main, ...(practice ? ['--practice'] : []), 'engine', 'run'];
  const child = spawn(process.execPath, args, {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
    env: { ...process.env, ...(read && { [SETTINGS_FOLLOW]: '1' }) },
  });
  // An engine that is sent none reads them itself, and reports what is wrong with them.
  void read?.()
    .catch(() => false)
    .then((handed) => child.send(handed, () => {}));
  const report = await new Promise<StartReport>((resolve, reject) => {
    child.once('message', resolve).once('error', reject);
    child.once('disconnect', () =>
      resolve({ problem: 'The engine ended as it started. Run "cordboard engine run" to see why.' }),
    );
  });
  if (child.connected) child.disconnect();
  child.unref();
  const client = await EngineClient.connect(paths.socket);
  if (client) return client;
  throw new (report.settings ? SettingsError : Error)(
    report.problem ?? `The engine does not answer. See ${paths.log}.`,
  );
}

/** False if none was running. */
export async function stopEngine(practice: boolean): Promise<boolean> {
  const client = await findEngine(practice);
  if (client) await Promise.all([once(client, 'close'), client.request('stop', {})]);
  return !!client;
}
