import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { browsePath, type PathRequest } from '@shared/contract/app';

/** A typed path, or one that is used a second time, has not been through a file dialog's own question. */
export async function mayWrite(path: string): Promise<boolean> {
  if ((await call(browsePath, { path })).kind !== 'file') return true;
  return confirm({
    title: `Replace ${baseName(path)}?`,
    message: 'It is replaced only once the new file is whole.',
    confirmLabel: 'Replace',
    cautious: true,
  });
}

/** The file to write: the one in the form or, if that is blank, one asked for now. Nothing if the user backs out. */
export async function confirmedPath(path: string, request: PathRequest): Promise<string | undefined> {
  if (!path) return pickPath(request);
  return (await mayWrite(path)) ? path : undefined;
}

/** A name for a file that any system accepts. */
export function fileNameFor(name: string, extension: string): string {
  return `${name.replace(/[^\p{L}\p{N}_-]+/gu, '_')}.${extension}`;
}
