import type { Connection } from '../forge/connection';
import type { Framework } from '../forge/dialects';
import type { Vocabulary } from '../php/foresight';
import type { Machine, NativeFunctions, ProjectFiles } from '../php/machine';
import type { PhpArray, PhpClass, PhpObject, Value } from '../php/values';

/** What a project's own files declare for its migrations. All strings are bytes. */
export interface Application {
  framework: Framework;
  /** Set for FUEL, whose database driver has a method more. */
  fuel?: boolean;
  /** Set for Sprint, which has seeders. */
  sprint?: boolean;
  /** The connection is not UTF-8, so files in another encoding are sent as they are. */
  keepsEncoding?: boolean;
  files: ProjectFiles;
  timeZone: string;
  defaultGroup: string;
  constants: ReadonlyMap<string, Value>;
  environment: ReadonlyMap<string, string>;
  /** CodeIgniter 3's `$config`. */
  configItems: ReadonlyMap<string, Value>;
  /** CodeIgniter 3's `$autoload['model']`. */
  autoloadedModels?: PhpArray;
  /** The namespaces in which CodeIgniter 4 looks for a config class that the app does not have. */
  namespaces: readonly string[];
  locate(kind: 'class' | 'function', name: string): string | undefined;
}

export interface FrameworkContext {
  application: Application;
  machine: Machine;
  /** The connection of a database group. */
  connect(group: string): Connection;
}

/** What one framework offers a migration. */
export interface FrameworkApi extends Vocabulary {
  functions: NativeFunctions;
  /** The classes that a file may name. */
  named: readonly PhpClass[];
  /** Whether a PHP warning stops the run. */
  warningsAreErrors: boolean;
  /** The database group that a migration object works on. */
  groupOf(migration: PhpObject): string | undefined;
}

/** Defined for the files that Tablesmith runs. A squashed file then leaves the history table to it. */
export const RUNNER_CONSTANT = 'TABLESMITH';

const NO_FILES: ProjectFiles = { read: () => undefined, kindOf: () => undefined };

/** For a migration that stands alone, with no project round it. */
export function bareApplication(framework: Framework): Application {
  return {
    framework,
    files: NO_FILES,
    timeZone: 'UTC',
    defaultGroup: 'default',
    constants: new Map([
      ['BASEPATH', '/'],
      ['ENVIRONMENT', 'development'],
    ]),
    environment: new Map(),
    configItems: new Map(),
    namespaces: [],
    locate: () => undefined,
  };
}
