import { attempt, notify } from '@renderer/base/notify';
import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { readTabState, type Tab, updateTab, useTabState, writeTabState } from '@renderer/workspace/tabs';
import { readScript, ScriptFile, writeScript } from '@shared/contract/query';
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { z } from 'zod';

const Params = z.object({ sql: z.string().default(''), path: z.string().optional() });
const StoredFile = ScriptFile.nullable();
const PLAIN = { encoding: 'utf-8', bom: false, lineEnd: '\n' } as const;

export interface Script {
  /** What the editor starts with, or is reset to. Typing does not change it. Undefined while a file is being read. */
  loaded: string | undefined;
  loadError: unknown;
  file: ScriptFile | null;
  unsaved: boolean;
  onChange(text: string): void;
  /** The text is now kept somewhere else too, so closing the tab loses nothing. */
  markKept(): void;
  load(encoding?: string): Promise<void>;
  save(as: 'same' | 'other' | 'utf-8'): Promise<void>;
}

/** A query tab's text, stored with the tab on every change, and its file if it has one. */
export function useScript(tab: Tab): Script {
  const { sql, path } = Params.parse(tab.params);
  const [file, setFile] = useTabState(tab, 'file', StoredFile, null);
  const [unsaved, setUnsaved] = useTabState(tab, 'unsaved', z.boolean(), false);
  const [loaded, setLoaded] = useState(() => readTabState(tab.id, 'text', z.string()) ?? (path ? undefined : sql));
  const [loadError, setLoadError] = useState<unknown>();
  const text = useRef(loaded ?? '');

  function remember(next: string): void {
    text.current = next;
    writeTabState(tab.id, 'text', next);
  }

  async function load(encoding?: string): Promise<void> {
    const read = await call(readScript, { path: file?.path ?? path ?? '', encoding });
    if (read.guessed)
      notify(`${baseName(read.file.path)} is not Unicode, so it was read as ${read.file.encoding}.`, 'info');
    remember(read.text);
    setFile(read.file);
    setUnsaved(false);
    setLoadError(undefined);
    // The editor is made afresh, since it may hold other text although `loaded` is the same.
    setLoaded(undefined);
    setTimeout(() => setLoaded(read.text));
  }

  // A restored tab with nothing unsaved shows what its file holds now.
  const loadAtFirst = useEffectEvent(() => {
    if (loaded === undefined) load().catch(setLoadError);
    else if (file && !unsaved) void attempt(() => load(file.encoding));
  });
  useEffect(() => loadAtFirst(), []);

  async function save(as: 'same' | 'other' | 'utf-8'): Promise<void> {
    const suggested = file?.path ?? `${tab.title.replace(/[^\p{L}\p{N} _-]/gu, '')}.sql`;
    const place =
      file && as !== 'other'
        ? file.path
        : await pickPath({ mode: 'save', title: 'Save the script', extensions: ['sql'], suggested });
    if (!place) return;
    const format = { ...(file ?? PLAIN), ...(as === 'utf-8' && { encoding: 'utf-8', bom: false }) };
    const written = text.current;
    setFile(
      await call(writeScript, {
        text: written,
        file: { ...format, path: place, modified: place === file?.path ? file.modified : undefined },
      }),
    );
    setUnsaved(text.current !== written);
    updateTab(tab.id, { title: baseName(place), key: place });
  }

  return {
    loaded,
    loadError,
    file,
    unsaved,
    load,
    save,
    markKept: () => setUnsaved(file !== null && unsaved),
    onChange(next) {
      remember(next);
      setUnsaved(file !== null || next.trim() !== '');
    },
  };
}
