import { join } from 'node:path';
import type { Overrides } from '@shared/contract/projects';
import { defaultGroup } from '../../migrations/execute';
import { numberingOf } from './ci3';
import { ConfigReader } from './config-reader';
import { locator } from './locate';
import type { Detected } from './model';
import { isFile, namesIn, readSource } from './project-files';

type Kind = NonNullable<Overrides['framework']>;

const SIGNS: [Kind, RegExp][] = [
  ['ee', /ExpressionEngine\\Service\\Migration/],
  ['ci4', /CodeIgniter\\Database\\Migration/],
  ['ci3', /\bclass\s+Migration_\w+/i],
];

/** A folder that holds migrations and nothing else. Without `told`, its newest file says what they are. */
export function detectBare(dir: string, told: Kind | undefined): Detected | undefined {
  const names = namesIn(dir).filter((name) => /^\d.*\.(?:php|up\.sql)$/.test(name) && isFile(dir, name));
  const newest = names.at(-1);
  const sample = newest?.endsWith('.php') ? readSource(join(dir, newest), true) : '';
  const kind = told ?? (newest?.endsWith('.sql') ? 'sql' : SIGNS.find(([, sign]) => sign.test(sample))?.[0]);
  if (!kind) return undefined;

  const namespace =
    kind === 'ci4' ? (/\bnamespace\s+([\w\\]+)/.exec(sample)?.[1] ?? 'App\\Database\\Migrations') : undefined;
  const name =
    namespace?.replace(/\\Database\\Migrations(?:\\.*)?$/, '') ?? (kind === 'ee' ? 'ExpressionEngine' : 'app');
  const sets = [{ name, dir, namespace }];
  const framework = kind === 'sql' ? 'ci4' : kind;
  const locate = locator({ root: dir, classDirs: [[namespace ?? '', dir]], helperDirs: [] });
  const isSequential =
    kind === 'ci3'
      ? numberingOf(sets, 'timestamp', []) === 'sequential'
      : /^\d{1,6}_/.test(newest ?? '') && kind === 'sql';
  return {
    dir,
    kind,
    numbering: isSequential ? 'sequential' : 'timestamp',
    sets,
    historyTable: kind === 'sql' ? 'tablesmith_migrations' : 'migrations',
    notes: [],
    groups: [{ ...defaultGroup(framework), ...(kind === 'sql' && { strict: null }) }],
    application: new ConfigReader(dir, framework, { locate }).application,
    configDirs: [],
  };
}
