import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { exists } from '../../core/files';

export interface Machine {
  os: NodeJS.Platform;
  home: string;
  env: NodeJS.ProcessEnv;
}

export interface Place {
  tool: string;
  path: string;
}

const list = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

/** Each project of a workspace has its own files. */
async function dbeaverFiles(dataFolder: string): Promise<string[]> {
  const workspace = join(dataFolder, 'DBeaverData', 'workspace6');
  const projects = (await list(workspace)).map(async (project) => {
    const folder = join(workspace, project, '.dbeaver');
    return (await list(folder)).filter((name) => /^data-sources.*\.json$/.test(name)).map((name) => join(folder, name));
  });
  return (await Promise.all(projects)).flat();
}

function usualPlaces({ os, home, env }: Machine): Record<'dbeaver' | 'workbench' | 'heidi' | 'sequel', string[]> {
  const heidi = [join(env.XDG_CONFIG_HOME || join(home, '.config'), 'heidisql')];
  if (os === 'win32') {
    const roaming = env.APPDATA ?? join(home, 'AppData', 'Roaming');
    return { dbeaver: [roaming], workbench: [join(roaming, 'MySQL', 'Workbench')], heidi: [], sequel: [] };
  }
  if (os === 'darwin') {
    const support = join('Library', 'Application Support');
    const container = join(home, 'Library', 'Containers', 'com.sequel-ace.sequel-ace', 'Data');
    const sequel = [join(container, support, 'Sequel Ace', 'Data')];
    return { dbeaver: [join(home, 'Library')], workbench: [join(home, support, 'MySQL', 'Workbench')], heidi, sequel };
  }
  const dbeaver = [
    env.XDG_DATA_HOME || join(home, '.local', 'share'),
    join(home, 'snap', 'dbeaver-ce', 'current', '.local', 'share'),
    join(home, '.var', 'app', 'io.dbeaver.DBeaverCommunity', 'data'),
  ];
  const homes = [home, join(home, 'snap', 'mysql-workbench-community', 'current')];
  return { dbeaver, workbench: homes.map((folder) => join(folder, '.mysql', 'workbench')), heidi, sequel: [] };
}

/** The other tools' files on this machine. One that we may not look at is listed, so that reading it says why. */
export async function findFiles(machine: Machine): Promise<Place[]> {
  const { dbeaver, workbench, heidi, sequel } = usualPlaces(machine);
  const places = [
    ...(await Promise.all(dbeaver.map(dbeaverFiles))).flat().map((path) => ({ tool: 'DBeaver', path })),
    ...workbench.map((folder) => ({ tool: 'MySQL Workbench', path: join(folder, 'connections.xml') })),
    ...heidi.map((folder) => ({ tool: 'HeidiSQL', path: join(folder, 'settings.json') })),
    ...sequel.map((folder) => ({ tool: 'Sequel Ace', path: join(folder, 'Favorites.plist') })),
  ];
  const there = await Promise.all(places.map(({ path }) => exists(path).catch(() => true)));
  return places.filter((_, index) => there[index]);
}
