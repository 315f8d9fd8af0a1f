import type { ProfileInput } from '@shared/contract/connections';
import type { ProjectInfo } from '@shared/contract/projects';
import type { Application } from '@shared/php/framework/application';

/** One database group of a project's config. */
export interface DatabaseGroup {
  name: string;
  /** Absent where the config sets it in a way that cannot be followed. */
  prefix: string | undefined;
  charset: string;
  collation: string;
  strict: boolean | null;
  login?: ProfileInput & { database: string; password: string };
}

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
}

export type Project = ProjectInfo & Detected;
