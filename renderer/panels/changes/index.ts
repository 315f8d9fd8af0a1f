// Reviewing, applying and saving a schema change.

export {
  openApplyDialog,
  openMakeMigrationDialog,
  openSaveAppliedDialog,
  openSaveMigrationDialog,
} from './forms/dialogs';
export { useScratchServer } from './preferences';
export { AlreadyApplied } from './project/already-applied';
export { linkCommands, ProjectLinkMenu, setProjectLink, showProject } from './project/project-link-menu';
export { markAsApplied } from './project/run-stopped';
export { UnsavedNotice, useUnsaved } from './project/unsaved-notice';
export { reloadLinks, useProjectLink, useStanding } from './project/use-standing';
export { ChangePreview } from './review/change-preview';
export { OnlineProgressBar, useOnlineChoice } from './review/online-choice';
export { RenameOffers, renameSubject } from './review/rename-offers';
export { RowFindingAlert, useRowCheck } from './review/row-check';
export { useRowGate } from './review/row-gate';
export { RunReview } from './review/run-review';
export { ScratchServerSelect } from './review/scratch-server-select';
export { tryTo } from './try-to';
