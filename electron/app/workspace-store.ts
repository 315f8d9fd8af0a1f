import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { toErrorInfo } from '@shared/base/error';
import { Preferences, StoredTab } from '@shared/contract/app';
import { exists, unlessMissing } from '../core/files';
import { JsonStore } from '../core/json-store';
import { warnUntilSeen } from '../core/notices';
import { samplePath } from '../core/paths';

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
    const readable = await Promise.all(tabs.filter((tab) => tab !== null).map(followSample));
    return {
      tabs: readable.sort((a, b) => a.order - b.order),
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

/** The sample moves with the app, and an AppImage is in a new place at every start. */
async function followSample(tab: StoredTab): Promise<StoredTab> {
  const { file } = tab.params;
  if (typeof file !== 'string' || !file.endsWith('/build/sample/schema.sql') || (await exists(file))) return tab;
  const moved = samplePath('schema.sql').replaceAll('\\', '/');
  return { ...tab, key: moved, params: { ...tab.params, file: moved } };
}

/** One unreadable file must not keep the window from opening. */
function skip(error: unknown): null {
  warnUntilSeen(toErrorInfo(error).message);
  return null;
}
