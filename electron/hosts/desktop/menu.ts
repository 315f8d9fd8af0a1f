import type { MenuItemConstructorOptions } from 'electron';

/** Our own items run commands of the palette. The Edit roles are what make Cmd+C and Cmd+V work on macOS. */
export function menuTemplate(runCommand: (id: string) => void): MenuItemConstructorOptions[] {
  const isMac = process.platform === 'darwin';
  const item = (label: string, id: string, accelerator?: string): MenuItemConstructorOptions => ({
    label,
    ...(accelerator && { accelerator }),
    click: () => runCommand(id),
  });
  return [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: 'File',
      submenu: [
        item('Add connection…', 'connections.add'),
        item('New query', 'query.new', 'CmdOrCtrl+T'),
        { type: 'separator' },
        item('Close tab', 'tab.close', 'CmdOrCtrl+W'),
        ...(isMac ? [] : [{ role: 'quit' } as const]),
      ],
    },
    { role: 'editMenu' },
    {
      label: 'View',
      submenu: [
        item('Command palette…', 'palette.open', 'CmdOrCtrl+Shift+P'),
        item('Show or hide the explorer', 'explorer.toggle'),
        { type: 'separator' },
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
      ],
    },
    ...(isMac ? [{ role: 'windowMenu' } as const] : []),
    { role: 'help', submenu: [item('Walk-through', 'manual.walkthrough'), item('Manual', 'manual.open')] },
  ];
}
