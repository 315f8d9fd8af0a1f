import type { Tab } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { ProjectSettings } from '@shared/contract/projects';
import type { ProjectInfo, RunCommand } from '@shared/projects/model';

export type OpenProject = ProjectInfo & { settings: ProjectSettings };

/** What every part of a project's tab works with. */
export interface ProjectContext {
  tab: Tab;
  project: OpenProject;
  /** Absent until a database is chosen and connected. */
  target?: DatabaseRef;
  /** Whether commands can be given now. */
  canRun: boolean;
  /** Shows the command's SQL, and runs it if the user agrees. */
  start(title: string, command: RunCommand): void;
  openOwnRunner(): void;
}

export function fileName(id: string): string {
  return id.slice(id.lastIndexOf('/') + 1);
}
