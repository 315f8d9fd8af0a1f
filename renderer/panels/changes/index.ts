// Reviewing, applying and saving a schema change.

export { ChangePreview } from './change-preview';
export { openApplyDialog, openMakeMigrationDialog, openSaveMigrationDialog } from './dialogs';
export { useScratchServer } from './preferences';
export { ScratchServerSelect } from './scratch-server-select';
export { tryTo } from './try-to';
