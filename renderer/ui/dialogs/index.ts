// Dialogs and menus.

export { confirm, confirmOrElse, confirmSql } from './confirm';
export { type MenuEntry, openContextMenu } from './context-menu';
export { type CloseDialog, DialogForm, DialogHost, hasOpenDialog, openDialog, useHasOpenDialog } from './dialog';
