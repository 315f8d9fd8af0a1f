import type { Application } from '@shared/codeigniter/application';
import type { ProjectInfo } from '@shared/projects/model';
import type { DatabaseGroup } from '../../migrations/execute';

/** What a detector finds in a folder. */
export interface Detected
  extends Pick<
    ProjectInfo,
    | 'dir'
    | 'kind'
    | 'numbering'
    | 'timestampFormat'
    | 'sets'
    | 'historyTable'
    | 'configuredVersion'
    | 'autoMigrated'
    | 'usualCommand'
    | 'notes'
  > {
  /** The default group first. */
  groups: [DatabaseGroup, ...DatabaseGroup[]];
  application: Application;
  /** Folders whose files hold the settings. */
  configDirs: string[];
  /** CodeIgniter 4 is set to guard each run with a lock row. */
  usesLockRow?: boolean;
  /** The file in which Refinery keeps a copy of the version. */
  versionFile?: string;
  /** Where seeders are kept, in a framework that has them. */
  seedDirs?: string[];
}

export type Project = ProjectInfo & Detected;
