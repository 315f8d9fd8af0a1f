import { join } from 'node:path';
import { cancelledError, toErrorInfo } from '@shared/base/error';
import { HistoryEntry, SavedQuery } from '@shared/contract/query';
import { maskValues, mayHoldSecret } from '@shared/sql/redact';
import { z } from 'zod';
import { JsonStore } from '../core/json-store';
import { warnUser } from '../core/notices';
import type { Platform } from '../core/platform';
import type { RunSummary } from './run-script';

const MAX_ENTRIES = 2000;
const MAX_TOTAL_LENGTH = 1_000_000;
const MAX_ENTRY_LENGTH = 20_000;
const MAX_FOUND = 200;

/** The script as history may keep it. Parameters' values and the server's messages never get this far. */
export function historyText(script: string, statements: RunSummary['statements']): string {
  let text = script.trim();
  if (mayHoldSecret(script)) {
    text = '';
    for (const { sql, mode } of statements) {
      if (text.length <= MAX_ENTRY_LENGTH) text += `${maskValues(sql.slice(0, MAX_ENTRY_LENGTH * 2), mode)};\n`;
    }
  }
  if (text.length <= MAX_ENTRY_LENGTH && statements.every(({ sql }) => sql.length <= MAX_ENTRY_LENGTH))
    return text.trim();
  // A statement that has lost its WHERE must not be runnable.
  return `Too long to keep. It began:\n${text.slice(0, 1000)}`.replace(/^/gm, '-- ');
}

/** The history of what was run, and the queries that the user has named. */
export class QueryLibrary {
  readonly #platform: Platform;
  readonly #history: JsonStore<HistoryEntry[]>;
  readonly #saved: JsonStore<SavedQuery[]>;
  readonly #onChange: () => void;
  #recording = Promise.resolve();

  constructor(platform: Platform, onChange: () => void) {
    const path = (name: string): string => join(platform.dataDir, name);
    this.#platform = platform;
    this.#onChange = onChange;
    this.#history = new JsonStore({
      path: path('query-history.json'),
      version: 1,
      schema: z.array(HistoryEntry),
      initial: [],
    });
    this.#saved = new JsonStore({
      path: path('saved-queries.json'),
      version: 1,
      schema: z.array(SavedQuery),
      initial: [],
    });
  }

  /** A run does not wait for the disk, but whoever reads the history does. */
  record(entry: HistoryEntry): void {
    this.#recording = this.#recording
      .then(() => this.#add(entry))
      .then(this.#onChange, (error: unknown) =>
        warnUser(`The query history could not be written. ${toErrorInfo(error).message}`),
      );
  }

  settled(): Promise<void> {
    return this.#recording;
  }

  async #add(entry: HistoryEntry): Promise<void> {
    await this.#history.update((entries) => {
      const others = entries.filter(
        ({ sql, connection, database }) =>
          sql !== entry.sql || connection !== entry.connection || database !== entry.database,
      );
      let total = 0;
      return [entry, ...others].slice(0, MAX_ENTRIES).filter(({ sql }) => {
        total += sql.length;
        return total <= MAX_TOTAL_LENGTH;
      });
    });
  }

  /** Newest first: the entries that hold every word. */
  async search(text: string): Promise<HistoryEntry[]> {
    await this.#recording;
    const words = text.toLowerCase().split(/\s+/);
    const found = (await this.#history.read()).filter(({ sql, connection, database }) => {
      const all = `${sql} ${connection} ${database ?? ''}`.toLowerCase();
      return words.every((word) => all.includes(word));
    });
    return found.slice(0, MAX_FOUND);
  }

  async clearHistory(): Promise<void> {
    await this.#recording;
    await this.#history.delete();
    this.#onChange();
  }

  saved(): Promise<SavedQuery[]> {
    return this.#saved.read();
  }

  async save(query: SavedQuery): Promise<void> {
    const old = (await this.saved()).find(({ name }) => name === query.name);
    if (old && old.sql !== query.sql) {
      const confirmed = await this.#platform.ask({
        kind: 'confirm',
        title: `Replace ${query.name}?`,
        message: 'A saved query has this name already.',
        detail: old.sql.slice(0, 2000),
        confirmLabel: 'Replace',
      });
      if (!confirmed) throw cancelledError();
    }
    await this.#saved.update((queries) =>
      [...queries.filter(({ name }) => name !== query.name), query].sort((a, b) => a.name.localeCompare(b.name)),
    );
    this.#onChange();
  }

  async deleteSaved(name: string): Promise<void> {
    await this.#saved.update((queries) => queries.filter((query) => query.name !== name));
    this.#onChange();
  }
}
