import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Application } from '@shared/codeigniter/application';
import { toText } from '@shared/php/bytes';
import { classesIn, indexClasses } from './class-index';
import { isFile, isInside, namesIn, phpPath, readSource } from './project-files';

export interface Places {
  root: string;
  /** PSR-4: a namespace and its folder. The empty namespace is for classes that have none. */
  classDirs: [namespace: string, dir: string][];
  helperDirs: string[];
}

function indexFunctions(dirs: string[]): Map<string, string> {
  const index = new Map<string, string>();
  for (const dir of dirs) {
    for (const name of namesIn(dir).filter((each) => /(?:_helper|^Common)\.php$/.test(each) && isFile(dir, each))) {
      for (const [, declared = ''] of readSource(join(dir, name), true).matchAll(/^[ \t]*function\s+(\w+)/gm)) {
        if (!index.has(declared.toLowerCase())) index.set(declared.toLowerCase(), join(dir, name));
      }
    }
  }
  return index;
}

/** Finds the project file that declares a class or a helper function. `places` may grow as the config is read. */
export function locator(places: Places): Application['locate'] {
  let functions: { index: Map<string, string>; dirs: number } | undefined;
  let classes: Map<string, string[]> | undefined;

  function find(kind: 'class' | 'function', name: string): string | undefined {
    if (kind === 'function') {
      const dirs = places.helperDirs.length;
      if (functions?.dirs !== dirs) functions = { index: indexFunctions(places.helperDirs), dirs };
      return functions.index.get(name);
    }
    const usual = places.classDirs
      .filter(([space]) => space === '' || name.startsWith(`${space}\\`))
      .map(([space, dir]) => `${join(dir, ...name.slice(space.length).split('\\'))}.php`)
      .find((path) => isFile(path) && (name.includes('\\') || classesIn(path).includes(name.toLowerCase())));
    // The framework looks for its config classes in their usual place only, and most projects lack some.
    if (usual || /^Config\\|\\Config\\\w+$/.test(name)) return usual;
    classes ??= indexClasses(places.root);
    const [only, ...others] = classes.get(name.toLowerCase()) ?? [];
    return others.length === 0 ? only : undefined;
  }

  return (kind, name) => {
    const path = find(kind, toText(name));
    return path && isInside(realpathSync(places.root), realpathSync(path)) ? phpPath(path) : undefined;
  };
}
