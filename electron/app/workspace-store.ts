import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { toErrorInfo } from '@shared/base/error';
import { Preferences, StoredTab } from '@shared/contract/app';
import { unlessMissing } from '../core/files';
import { JsonStore } from '../core/json-store';
import { warnUntilSeen } from '../core/notices';

type PreferenceValues = Record<string, unknown>;

/** Open tabs with their drafts, a file each, so that a keystroke rewrites one tab and two windows never clash. */
export class WorkspaceStore {
  readonly #tabsDir: string;
  readonly #preferences: JsonStore<PreferenceValues>;

  constructor(dataDir: string) {
    this.#tabsDir = join(dataDir, 'tabs');
    this.#preferences = new JsonStore({
      path: join(dataDir, 'preferences.json'),
      version: 1,
      schema: Preferences,
      initial: {},
    });
  }

  async load(): Promise<{ tabs: StoredTab[]; preferences: PreferenceValues }> {
    const files = ((await unlessMissing(readdir(this.#tabsDir))) ?? []).filter((name) => name.endsWith('.json'));
    const tabs = await Promise.all(files.map((name) => this.#tab(basename(name, '.json')).read().catch(skip)));
    return {
      tabs: tabs.filter((tab) => tab !== null).sort((a, b) => a.order - b.order),
      preferences: (await this.#preferences.read().catch(skip)) ?? {},
    };
  }

  async saveTab(tab: StoredTab): Promise<void> {
    await this.#tab(tab.id).update(() => tab);
  }

  deleteTab(id: string): Promise<void> {
    return this.#tab(id).delete();
  }

  async savePreferences(changes: PreferenceValues): Promise<void> {
    await this.#preferences.update((current) => ({ ...current, ...changes }));
  }

  #tab(id: string): JsonStore<StoredTab | null> {
    return new JsonStore({
      path: join(this.#tabsDir, `${id}.json`),
      version: 1,
      schema: StoredTab.nullable(),
      initial: null,
    });
  }
}

/** One unreadable file must not keep the window from opening. */
function skip(error: unknown): null {
  warnUntilSeen(toErrorInfo(error).message);
  return null;
}
