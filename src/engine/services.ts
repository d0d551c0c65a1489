import type { SettingsView } from '../protocol/automation.js';

/** Keeps the settings in step with their files. It outlives an engine that a new account replaces. */
export interface Keeper {
  readonly view: SettingsView;
  reload(withSecrets: boolean): Promise<string>;
}
