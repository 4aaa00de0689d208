import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { messageOf } from '../../../shared/errors';
import { preferencesSchema, type Preferences } from '../../../shared/ipc/settings/types';
import { fromStored, toStored, type StoredFormat } from '../../../shared/schemas';
import { readJson, writeWhole } from '../../storage/text-file';
import { homePath } from '../data/home';

const FORMAT: StoredFormat<Preferences> = {
  id: 'cardwright-settings',
  version: 1,
  noun: 'settings file',
  body: preferencesSchema,
};

/** This desk's choices. A file that cannot be read is left as it is, and does not keep the window shut. */
export class PreferenceStore {
  value = preferencesSchema.parse({});
  readonly problem?: string;
  private readonly path: string;

  constructor(home: string) {
    this.path = homePath.preferences(home);
    try {
      this.value = this.read();
    } catch (error) {
      this.problem = `${messageOf(error)} Settings will not be remembered until it is fixed or removed.`;
    }
  }

  /** Over what the file holds now, since another login may have changed it. */
  update(changesTo: (now: Preferences) => Partial<Preferences>): void {
    const now = this.problem ? this.value : this.read();
    const value = { ...now, ...changesTo(now) };
    if (!this.problem) writeWhole(this.path, toStored(FORMAT, value));
    this.value = value;
  }

  private read(): Preferences {
    return existsSync(this.path) ? fromStored(FORMAT, readJson(this.path), this.path) : this.value;
  }
}

export function deskNameIn(preferences: PreferenceStore): string {
  return preferences.value.deskName || hostname();
}
