import type { PathRequest } from '@shared/contract/app';
import { dialog } from 'electron';
import { whileModal } from './modal';
import { appWindows } from './window';

/** Keys and option files live in hidden folders. On Linux the choice is the user's own, in the dialog. */
const HIDDEN_FILES = process.platform === 'linux' ? [] : (['showHiddenFiles'] as const);

export function choosePath(request: PathRequest): Promise<string | null> {
  return whileModal(() => showDialog(request));
}

async function showDialog({ mode, title, extensions, suggested }: PathRequest): Promise<string | null> {
  const [window] = appWindows();
  if (!window) return null;
  const filters = extensions && [
    { name: extensions.map((extension) => `.${extension}`).join(', '), extensions },
    { name: 'All files', extensions: ['*'] },
  ];
  const options = { title, ...(suggested && { defaultPath: suggested }), ...(filters && { filters }) };
  if (mode === 'save') {
    const choice = await dialog.showSaveDialog(window, {
      ...options,
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    return choice.canceled ? null : choice.filePath;
  }
  const choice = await dialog.showOpenDialog(window, {
    ...options,
    properties: mode === 'folder' ? ['openDirectory', 'createDirectory'] : ['openFile', ...HIDDEN_FILES],
  });
  return choice.filePaths[0] ?? null;
}
