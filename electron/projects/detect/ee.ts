import { basename, dirname, join } from 'node:path';
import { fromText } from '@shared/php/bytes';
import { at, ConfigReader, entriesOf, readEnvironment, textOf } from './config-reader';
import { readGroup } from './database-group';
import type { Detected } from './model';
import { foldersIn, isFile, isFolder } from './project-files';

/** An ExpressionEngine site, or one add-on. An add-on inside a site takes the site's database settings. */
export async function detectEe(dir: string): Promise<Detected | undefined> {
  const isAddon = isFile(dir, 'addon.setup.php');
  const site = isAddon ? dirname(dirname(dirname(dirname(dir)))) : dir;
  const user = join(site, 'system', 'user');
  const inSite =
    (isFile(user, 'config', 'config.php') || isFolder(user, 'addons')) &&
    (!isAddon || dirname(dir) === join(user, 'addons'));
  if (!isAddon && !inSite) return undefined;

  const reader = new ConfigReader(inSite ? site : dir, 'ee', {
    environment: inSite ? readEnvironment(site) : new Map(),
  });
  reader.define({ SYSPATH: join(site, 'system'), PATH_THIRD: isAddon ? dirname(dir) : join(user, 'addons') });
  if (inSite) await reader.include(join(user, 'config', 'config.php'));
  const config = reader.variable('config');
  const settings = at(config, 'database', textOf(at(config, 'database', 'active_group')) ?? 'expressionengine');
  const group = readGroup('ee', 'default', settings, false);
  if (at(settings, 'dbprefix') === undefined) group.prefix = 'exp_';

  const addonSet = (addon: string): { name: string; dir: string } => ({
    name: basename(addon),
    dir: join(addon, 'database', 'migrations'),
  });
  const addons = isAddon ? [] : foldersIn(join(user, 'addons')).map((name) => addonSet(join(user, 'addons', name)));
  return {
    dir,
    kind: 'ee',
    numbering: 'timestamp',
    sets: isAddon
      ? [addonSet(dir)]
      : [
          { name: 'ExpressionEngine', dir: join(user, 'database', 'migrations') },
          ...addons.filter((set) => isFolder(set.dir)),
        ],
    historyTable: 'migrations',
    usualCommand: inSite ? `php ${isAddon ? '../../..' : 'system'}/ee/eecli.php migrate:all` : undefined,
    notes: reader.notes,
    groups: [group],
    application: Object.assign(reader.application, {
      configItems: new Map(entriesOf(config).map(([name, value]) => [fromText(name), value])),
    }),
    configDirs: inSite ? [join(user, 'config')] : [],
  };
}
