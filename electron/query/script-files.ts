import { realpath, stat } from 'node:fs/promises';
import { cancelledError } from '@shared/base/error';
import type { ScriptFile } from '@shared/contract/query';
import { unlessMissing, writeAtomically } from '../core/files';
import type { Platform } from '../core/platform';
import { encodeText, readTextFile } from '../core/text-file';

const MAX_EDITOR_BYTES = 8 * 1024 * 1024;

export async function readScriptFile(
  path: string,
  named?: string,
): Promise<{ text: string; file: ScriptFile; guessed: boolean }> {
  const { mtimeMs: modified } = await stat(path);
  const { text, encoding, bom, lineEnd, guessed } = await readTextFile(path, {
    encoding: named,
    maxBytes: MAX_EDITOR_BYTES,
  });
  return { text: text.replace(/\r\n?/g, '\n'), file: { path, encoding, bom, lineEnd, modified }, guessed };
}

export async function writeScriptFile(platform: Platform, text: string, file: ScriptFile): Promise<ScriptFile> {
  const bytes = encodeText(text, file);
  const onDisk = await unlessMissing(stat(file.path));
  if (onDisk && file.modified !== undefined && onDisk.mtimeMs !== file.modified) {
    const confirmed = await platform.ask({
      kind: 'confirm',
      title: 'The file has changed',
      message: `Another program has changed ${file.path} since it was opened. Saving replaces those changes.`,
      confirmLabel: 'Replace',
      danger: true,
    });
    if (!confirmed) throw cancelledError();
  }
  // Replacing a symbolic link would leave the file that it points at unchanged.
  await writeAtomically(onDisk ? await realpath(file.path) : file.path, bytes);
  return { ...file, modified: (await stat(file.path)).mtimeMs };
}
