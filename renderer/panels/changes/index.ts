// Reviewing, applying and saving a schema change.

export { AlreadyApplied } from './already-applied';
export { ChangePreview } from './change-preview';
export { openApplyDialog, openMakeMigrationDialog, openSaveAppliedDialog, openSaveMigrationDialog } from './dialogs';
export { useScratchServer } from './preferences';
export { linkCommands, ProjectLinkMenu, setProjectLink, showProject } from './project-link-menu';
export { RenameOffers, renameSubject } from './rename-offers';
export { useRowCheck } from './row-check';
export { useRowGate } from './row-gate';
export { RunReview } from './run-review';
export { markAsApplied } from './run-stopped';
export { ScratchServerSelect } from './scratch-server-select';
export { tryTo } from './try-to';
export { UnsavedNotice, useUnsaved } from './unsaved-notice';
export { reloadLinks, useProjectLink, useStanding } from './use-standing';
