import { notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { pickPath } from '@renderer/ui/fields';
import { saveExport } from '@shared/contract/diagram';

export interface DocumentFile {
  /** The dialog's title. */
  title: string;
  name: string;
  extension: string;
}

export function pickFileFor({ title, name, extension }: DocumentFile): Promise<string | undefined> {
  const suggested = `${name.replace(/[/\\:*?"<>|]/g, '_')}.${extension}`;
  return pickPath({ mode: 'save', title, extensions: [extension], suggested });
}

/** `write` gives text, or base64 for a PNG. */
export async function saveDocument(file: DocumentFile, write: () => string | Promise<string>): Promise<void> {
  const path = await pickFileFor(file);
  if (!path) return;
  await call(saveExport, { path, content: await write(), encoding: file.extension === 'png' ? 'base64' : 'utf8' });
  notify(`Saved ${path}.`);
}
